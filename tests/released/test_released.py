"""Programs, command lines and documents made with a release give what they gave then.

Each folder here is a release, named by its commit. Nothing in it changes afterwards. Its
results.npz is made by this script, from a build of that commit:

    TAUSCOPE_CLI=BUILD/src/cli/tauscope-cli test_released.py --record FOLDER
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

import tap
from cli import CASES, PROGRAM, SANITIZED

RELEASES = sorted(path.parent for path in Path(__file__).resolve().parent.glob("*/commands"))
NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
# Prose may be reworded, and the planner may choose another engine.
FREE_KEYS = {"input", "notes", "compute_ms", "engine", "repairs", "skipped", "doubt"}


def contents(path, is_figure):
    if path.suffix == ".npy":
        return np.load(path)
    if path.suffix == ".tif":
        return tifffile.imread(path)
    if path.suffix == ".png":
        return np.array(Image.open(path).size) if is_figure else np.array(Image.open(path))
    return np.array(re.findall(NUMBER, path.read_text()), float)


def run_commands(release):
    results = {}
    lines = [line for line in (release / "commands").read_text().splitlines() if line[0] != "#"]
    for number, line in enumerate(lines):
        words = [
            word.replace("@", str(CASES)) if word[0] == "@" else word.replace("%", str(release))
            for word in line.split()
        ]
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([PROGRAM, *words], cwd=folder, capture_output=True, text=True)
            results[f"{number} status"] = np.array(done.returncode)
            results[f"{number} stdout"] = np.array(done.stdout.replace(str(CASES.parent), ""))
            for path in Path(folder).iterdir():
                results[f"{number} {path.name}"] = contents(path, words[0] == "render")
    return results


def run_program(release):
    library = Path(PROGRAM).parents[1] / "core"
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "glib-2.0"], text=True)
    subprocess.run(
        ["cc", *["-fsanitize=address,undefined"] * SANITIZED, release / "program.c",
         "-o", "program",
         f"-L{library}", "-l:libtauscope.so.0", *flags.split()],
        check=True,
    )
    output = subprocess.check_output("./program", env={**os.environ, "LD_LIBRARY_PATH": library})
    return np.array(output.split(), float)


def assert_holds(now, then, where):
    """Later releases may add members to JSON."""
    if isinstance(then, dict):
        for key in then.keys() - FREE_KEYS:
            assert_holds(now[key], then[key], (*where, key))
    elif isinstance(then, (str, bool)):
        assert now == then, (where, now, then)
    else:
        assert np.allclose(now, then, rtol=1e-6, atol=1e-9), (where, now, then)


def assert_same(now, then, name):
    """Twice the accuracy contract, in units of about a cell: either result may be off by it."""
    assert (now.shape, now.dtype) == (then.shape, then.dtype), (name, now.shape, then.shape)
    scale = max(1, np.abs(np.nan_to_num(then)).max() / 10) if then.dtype.kind == "f" else 0
    assert np.allclose(now, then, rtol=0, atol=0.002 * scale, equal_nan=True), name


def test_command_lines_and_documents():
    for release in RELEASES:
        then, now = dict(np.load(release / "results.npz")), run_commands(release)
        assert now.keys() == then.keys() - {"program"}, now.keys() ^ then.keys()
        for name, value in now.items():
            if name.endswith("stdout"):
                lines = zip(str(value).splitlines(), str(then[name]).splitlines(), strict=True)
                for line, old_line in lines:
                    assert_holds(json.loads(line), json.loads(old_line), (name,))
            else:
                assert_same(value, then[name], name)


def test_programs():
    for release in RELEASES:
        assert_same(run_program(release), np.load(release / "results.npz")["program"], "program")


if sys.argv[1:2] == ["--record"]:
    target = Path(sys.argv[2]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        np.savez_compressed(target / "results.npz", program=run_program(target),
                            **run_commands(target))
else:
    tap.main(globals())
