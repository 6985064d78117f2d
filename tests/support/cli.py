"""Runs tauscope-cli for the tests."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np

from tap import Skip

PROGRAM = os.environ["TAUSCOPE_CLI"]
ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/cases"
SANITIZED = "ASAN_OPTIONS" in os.environ


def run(*arguments, status=0, **keywords):
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)],
        capture_output=True,
        text=True,
        errors="replace",
        **keywords
    )
    assert done.returncode == status, (arguments, done.returncode, done.stderr)
    assert "Sanitizer" not in done.stderr, done.stderr
    return done


def field(source, name, *options):
    run("compute", source, "--field", name, "-o", "field.npy", *options)
    return np.load("field.npy")


def info(source, *options):
    return json.loads(run("info", source, *options).stdout)


def corpus(*parts):
    if not os.path.isdir(os.environ.get("TAUSCOPE_CORPUS", "")):
        raise Skip("TAUSCOPE_CORPUS names no folder")
    return Path(os.environ["TAUSCOPE_CORPUS"], *parts)
