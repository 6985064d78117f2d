"""The command line's contract: outputs, exit statuses, batches and limits."""
import gzip
import json
import os
import pty
import re
import resource
import shutil
import signal
import struct
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from scipy.ndimage import distance_transform_edt

import tap
from cli import CASES, PROGRAM, SANITIZED, corpus, field, info, run

DISC = CASES / "disc-light.png"


def test_stats_and_info():
    bar = CASES / "even-bar.png"
    stats = json.loads(
        run(
            "compute",
            bar,
            "--field",
            "distance,inside",
            "-o",
            "{field}.npy",
            "--stats",
            "--pixel-size",
            "0.5,2",
            "--tau-cells",
            3,
        ).stdout
    )
    assert (stats["shape"], stats["origin"], stats["spacing"]) == ([24, 120], [0, 0], [0.5, 2])
    assert (stats["tau"], stats["unresolved"], stats["sources"]) == (1.5, 0, 204)
    assert (
        stats["engine"] in ("tiles", "shells")
        and stats["compute_ms"] > 0
        and stats["bits_needed"] >= 16
    )
    assert np.load("distance.npy").dtype == np.float32 and np.load("inside.npy").dtype == np.uint8
    assert field(bar, "distance", "--float64").dtype == np.float64
    assert info(bar)["guesses"]["foreground"] == "light"


def test_exact_is_scipys():
    for source, sampling in ((DISC, None), (CASES / "ball-anisotropic.tif", (1, 0.2, 0.2))):
        wanted = distance_transform_edt(field(source, "inside") == 0, sampling=sampling)
        assert np.allclose(
            field(source, "exact", "--sources", "pixels", "--float64"), wanted, rtol=0, atol=1e-7
        )


def test_precision_warns():
    done = run("compute", DISC, "--field", "distance", "--precision", 24, "-o", "s.npy", "--stats")
    stats = json.loads(done.stdout)
    assert (
        stats["engine"] == "digits" and stats["unresolved"] == np.isnan(np.load("s.npy")).sum() > 0
    )
    assert f"{stats['bits_needed']} bits" in done.stderr
    assert not np.isnan(field(DISC, "distance", "--precision", stats["bits_needed"])).any()


def test_idle_options_warn():
    def warned(name, *options):
        return re.findall(r"(--\S+) does not apply", run("info", CASES / name, *options).stderr)

    everything = "--foreground dark --threshold 99 --as curve --dim 2 --pixel-size 2".split()
    everything += ["--decimal", "point"]
    assert warned("disc-dark.png", *everything) == ["--as", "--dim", "--decimal"]
    assert warned("pentagram.csv", *everything) == ["--foreground", "--threshold", "--pixel-size"]
    assert warned("cube.obj", "--as", "points", "--dim", "3") == ["--dim"]
    assert warned("cube.obj", "--dim", "3", "--quiet") == []


def test_fine_grids_refine_an_svg():
    Path("bar.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000">'
        '<path d="M100 100H900V900H100Z M499.9 0H500.05V100H499.9Z"/></svg>'
    )
    # A hairline of 0.15 units fills over half of a pixel only when painted finely.
    for nodes in (["--spacing", "0.05"], ["--grid", "41"]):
        inside = field("bar.svg", "inside", "--bounds", "499,50,501,52", *nodes)
        assert inside.shape == (41, 41) and inside[:, 19:21].all() and not inside[:, :15].any()


def test_help_fits_a_terminal():
    for command in ("compute", "render", "extract", "info", "paper"):
        assert max(map(len, run(command, "--help").stdout.splitlines())) <= 100, command
    assert "gauss-curvature k1" in run("render", "--help").stdout


def test_wrong_usage():
    good = ["compute", DISC, "--field", "distance", "-o", "out.npy"]
    for arguments in (
        [],
        ["mix"],
        ["info"],
        good[:4],
        good[:2] + good[4:],
        good + ["--colour"],
        good + ["--tau", "0"],
        good + ["--tau", "1,5"],
        good + ["--precision", "15"],
        good + ["--grid", "1"],
        good + ["--bounds", "1,1,0,0"],
        good + ["--threads", "0"],
        good + ["--field", "exact"],
        good + ["--field", "depth"],
        good + [DISC],
        good + ["--tau", "1", "--tau-cells", "1"],
        good + ["--max-memory", "lots"],
        good[:-1] + ["out.doc"],
        ["render", DISC, "--view", "side", "-o", "a.png"],
        ["render", DISC, "-o", "a.npy"],
        ["paper", "--example", "6", "-o", "a"],
    ):
        done = run(*arguments, status=2)
        assert done.stderr and not done.stdout and not os.listdir()
    assert "--tau-cells" in run("compute", "--help", env={**os.environ, "LC_ALL": "C"}).stdout


def test_bad_input_is_named():
    Path("empty.png").touch()
    Path("cut.png").write_bytes(DISC.read_bytes()[:100])
    Path("out.npy").write_text("old")
    for source, name in (
        ("missing.png", "distance"),
        ("empty.png", "distance"),
        ("cut.png", "distance"),
        (CASES / "blank.png", "distance"),
        ("sample:random", "signed"),
        (DISC, "grad-z"),
    ):
        assert (
            str(source) in run("compute", source, "--field", name, "-o", "out.npy", status=1).stderr
        )
        assert Path("out.npy").read_text() == "old"


def test_batch_goes_on():
    names = ["a <b> & 'c'.png", "bad.png", "形 {field}.png"]
    for name in names:
        shutil.copy(CASES / ("blank.png" if name == "bad.png" else "disc-dark.png"), name)
    os.mkdir("out")
    done = run(
        "compute",
        *names,
        "--field",
        "inside,exact",
        "-o",
        "out/{name}-{field}.npy",
        "--stats",
        status=1,
    )
    assert "bad.png" in done.stderr and "1 of 3" in done.stderr
    assert [json.loads(line)["input"] for line in done.stdout.splitlines()] == names[::2]
    assert [np.load(f"out/{name[:-4]}-inside.npy").sum() for name in names[::2]] == [1257, 1257]
    run("render", *names, "-o", "out/{name}.svg", status=1)
    assert ElementTree.parse("out/形 {field}.svg").getroot().tag.endswith("svg")


def test_outputs_spare_inputs_and_each_other():
    os.mkdir("sub")
    for path in ("a.png", "a-x.png", "sub/a.png"):
        shutil.copy(DISC, path)
    os.symlink("a.png", "link.png")
    run("render", "a.png", "-o", "link.png", status=1)
    run("compute", "a.png", "a-x.png", "--field", "signed", "-o", "{name}-x.png", status=1)
    assert Path("a.png").read_bytes() == Path("a-x.png").read_bytes() == DISC.read_bytes()
    assert (
        "sub/a.png"
        in run(
            "compute", "a.png", "sub/a.png", "--field", "exact", "-o", "{name}.npy", status=1
        ).stderr
    )
    assert "nowhere" in run("render", "a.png", "-o", "nowhere/a.png", status=1).stderr


def test_outputs_spare_the_image_of_a_later_map():
    for name, image in (("a", "other.png"), ("b", "a.png")):
        shutil.copy(DISC, image)
        Path(f"{name}.yaml").write_text(f"image: {image}\nresolution: 1\norigin: [0, 0, 0]\n")
    run("compute", "a.yaml", "b.yaml", "--field", "signed", "-o", "{name}.png", status=1)
    assert Path("a.png").read_bytes() == DISC.read_bytes() and Path("b.png").exists()


def test_winding_is_traced_at_a_half():
    assert not run("extract", DISC, "--field", "winding", "-o", "a.csv").stderr
    assert len(set(np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 0])) == 1


def test_profile_across_the_slice_warns():
    line = ("--view", "profile", "--profile", "0,0,-1,1,0,1", "--grid", 16, "-o", "a.png")
    assert "--slice-axis" in run("render", "sample:cube", *line).stderr
    assert not run("render", "sample:cube", *line, "--slice-axis", "y").stderr


def test_joined_gzip_files():
    Path("a.csv.gz").write_bytes(gzip.compress(b"0,0\n4,0\n4,3\n") + gzip.compress(b"0,7\n"))
    assert info("a.csv.gz")["high"] == [4, 7]
    run("compute", "a.csv.gz", "--field", "exact", "--grid", 8, "-o", "{name}.npy")
    assert Path("a.npy").exists()


def test_formats_that_cannot_hold_the_grid():
    Path("tiny.csv").write_text("0,0\n2e-9,0\n0,2e-9\n")
    Path("far.xyz").write_text("0 5400000 0\n1 5400001 2\n2 5400000 1\n")
    for command, source, output, words in (
        ("compute", "tiny.csv", "a.tif", "spacing"),
        ("compute", "far.xyz", "a.png", "volume"),
        ("extract", "far.xyz", "a.stl", "single precision"),
    ):
        assert words in run(command, source, "--field", "exact", "-o", output, status=1).stderr
        assert not Path(output).exists()
    needle = ("--spacing", 1, "--bounds", "0,0,0,1,1,65535", "--field", "exact")
    assert "65535 slices" in run("compute", "far.xyz", *needle, "-o", "a.tif", status=1).stderr
    run("render", DISC, "-o", "{field}.png", status=2)


def test_full_disk_keeps_the_old_file():
    Path("out.npy").write_text("old")
    done = run(
        "compute",
        DISC,
        "--field",
        "distance",
        "-o",
        "out.npy",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert (
        "out.npy" in done.stderr
        and os.listdir() == ["out.npy"]
        and Path("out.npy").read_text() == "old"
    )


def test_progress_and_interrupt():
    Path("out.npy").write_text("old")
    ours, theirs = pty.openpty()
    slow = [
        "compute",
        "sample:horse",
        "--field",
        "distance",
        "--precision",
        "16384",
        "-o",
        "out.npy",
    ]
    with subprocess.Popen(
        [PROGRAM, *slow],
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        shown = b""
        while shown.count(b"% sample:horse") < 2:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT
    assert os.listdir() == ["out.npy"] and Path("out.npy").read_text() == "old"


def test_refusals_under_a_memory_cap():
    def cap():
        if not SANITIZED:  # the sanitizer reserves terabytes of addresses
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    png = bytearray(DISC.read_bytes())
    png[16:24] = struct.pack(">II", 100000, 100000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    Path("huge.png").write_bytes(png)
    Path("deep.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg">' + "<g>" * 10**5 + "</g>" * 10**5 + "</svg>"
    )
    Path("deep.tauscope").write_text(
        '{"format": "tauscope", "view": ' + "[" * 10**6 + "]" * 10**6 + "}"
    )
    cases = [
        ("huge.png", "limit"),
        ("deep.svg", "nest"),
        ("deep.tauscope", "nest"),
        (DISC, "--grid=1000000", "limit"),
        (CASES / "cube.obj", "--grid=2000", "limit"),
        (CASES / "cube.obj", "--grid=600", "--max-memory=1G" if SANITIZED else "--quiet", "memory"),
    ]
    for *arguments, words in cases:
        done = run(
            "compute", *arguments, "--field", "signed", "-o", "out.npy", status=1, preexec_fn=cap
        )
        assert words in done.stderr and str(arguments[0]) in done.stderr, done.stderr
    run("compute", "sample:horse", "--field", "signed,winding", "-o", "{field}.npy", preexec_fn=cap)


def test_pieces_join_without_a_seam():
    for source, spacing, low, high in (
        (CASES / "pentagram.csv", 0.1, [-11, -9], [11, 11]),
        (CASES / "bar-at-border.png", 1, [-6, -6], [70, 70]),
        ("sample:torus", 0.1, [-2, -2, -1], [2, 2, 1]),
    ):
        cut = low[0] + 17 * spacing
        spans = [(low, high), (low, [cut, *high[1:]]), ([cut + spacing, *low[1:]], high)]
        for name, *options in (
            ("signed", "--tau-cells=0.3"),
            ("grad-x", "--tau-cells=20"),
            ("distance", "--tau-cells=3", "--sources=subcell"),
            ("exact-signed",),
        ):
            whole, *pieces = (
                field(
                    source,
                    name,
                    "--spacing",
                    spacing,
                    *options,
                    "--bounds",
                    ",".join(map(str, a + b)),
                )
                for a, b in spans
            )
            bound = 1e-3 * (1 if name == "grad-x" else spacing)
            assert abs(np.concatenate(pieces, axis=-1) - whole).max() <= bound, (source, name)


def test_render_and_extract():
    run("render", DISC, "--view", "contours", "--size", 500, "-o", "a.png")
    assert Image.open("a.png").width == 500
    run("render", CASES / "cube.obj", "--grid", 24, "--view", "isosurface", "-o", "a.pdf")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")

    run(
        "extract",
        CASES / "stroke-on-white.svg",
        "--field",
        "exact-signed",
        "--level",
        -4,
        "-o",
        "a.csv",
    )
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert np.allclose(abs(np.hypot(table["x"] - 50, table["y"] - 50) - 30), 9, atol=0.05)

    for level in (0, -0.1):
        for options in (
            ["--field=exact-signed", "--level", level],
            ["--field=signed", "--tau-cells=0.01", "--level", level],
            ["--field=exact-signed", "--negative-inside", "--level", -level],
        ):
            run("extract", "sample:sphere", "--grid", 48, *options, "-o", "ball.stl")
            ball = info("ball.stl")
            assert ball["closed"] and "repairs" not in ball["guesses"]
            assert np.allclose(ball["high"], 1 - level, atol=0.06)
    flat = ["extract", CASES / "cube.obj", "--field", "signed", "--bounds=-2,-2,0,2,2,0"]
    assert "one node thick" in run(*flat, "-o", "a.obj", status=1).stderr
    unresolved = ["extract", DISC, "--field", "signed", "--level", 18, "--precision", 16]
    assert "more bits" in run(*unresolved, "-o", "a.svg", status=1).stderr
    offset = ["extract", DISC, "--field", "exact-signed", "--level", -15, "-o", "a.svg"]
    assert "--margin" in run(*offset).stderr and not run(*offset, "--margin", 0.2).stderr
    run("extract", DISC, "--field", "exact", "--level", 1, "-o", "a.stl", status=1)


def test_corpus_silhouettes():
    paths = [path for path in corpus("silhouettes").iterdir() if path.suffix in (".gif", ".png")]
    assert paths
    for path in paths:
        light = np.array(Image.open(path).convert("L")) > 127
        assert np.array_equal(
            field(path, "inside"), light if path.suffix == ".gif" else ~light
        ), path


tap.main(globals())
