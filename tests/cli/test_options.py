"""What the tables give every option and format: flags, help, the man page, refusals by name."""
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

import tap
from cli import CASES, ROOT, field, run

SQUARE = CASES / "square-survey.csv"
COMMANDS = [word for word in run("--complete").stdout.split() if not word.startswith("-")]


def test_a_flag_takes_its_value():
    positive = field(SQUARE, "exact-signed", "--grid", 9)
    for word, sign in (("false", 1), ("no", 1), ("0", 1), ("true", -1), ("1", -1), ("Yes", -1)):
        flipped = field(SQUARE, "exact-signed", "--grid", 9, f"--negative-inside={word}")
        assert np.array_equal(flipped, sign * positive), word
    assert field(SQUARE, "exact", "--grid", 9, "--float64=false").dtype == np.float32
    assert field(SQUARE, "exact", "--grid", 9, "--float64", "--float64=off").dtype == np.float32
    assert field(SQUARE, "exact", "--grid", 9, "--float64=true").dtype == np.float64


def test_every_flag_can_be_off_and_refuses_nonsense():
    flags = re.findall(r"^  (--[\w-]+)  ", run("compute", "--help").stdout, re.M)
    assert {"--stats", "--quiet", "--fresh", "--float64", "--negative-inside"} <= set(flags)
    command = ["compute", SQUARE, "--grid", 9, "--threshold", 1, "--field", "exact", "-o", "a.npy"]
    for flag in flags:
        done = run(*command, f"{flag}=false")
        assert not done.stdout and "does not apply" in done.stderr, flag
        assert f"{flag} takes" in run(*command, f"{flag}=maybe", status=2).stderr


def test_a_flag_overrules_a_document():
    Path("a.tauscope").write_text(
        '{"tauscope": 1, "settings": {"negative-inside": "true", "grid": "9"},'
        ' "paths": [{"kind": "closed", "vertices": [[0, 0], [4, 0], [4, 4], [0, 4]]}]}'
    )
    assert field("a.tauscope", "exact-signed")[4, 4] == -2
    assert field("a.tauscope", "exact-signed", "--negative-inside=false")[4, 4] == 2
    assert field("a.tauscope", "exact-signed", "--fresh=false").shape == (9, 9)


def test_a_value_is_not_taken_for_a_flag():
    run("compute", SQUARE, "--grid", 9, "--field", "exact", "-o", "--stats=false.npy")
    assert Path("--stats=false.npy").exists()


def test_every_option_is_in_the_help_the_man_page_and_the_manual():
    man = run("--man").stdout.replace("\\-", "-")
    manual = "".join(page.read_text() for page in ROOT.glob("docs/**/*.md"))
    for command in COMMANDS:
        text = run(command, "--help").stdout
        for option in run("--complete", command).stdout.split():
            assert option in text, (command, option)
            if option not in ("--help", "--output"):
                assert f"{option}\\fR" in man, option
                assert re.search(rf"{option}(?![\w-])", manual), option
    for command, option in (("compute", "--field"), ("render", "--view")):
        for name in run("--complete", command, option).stdout.split():
            assert f"&{name}\\fR" in man and f"`{name}`" in manual, name


def test_known_formats_are_refused_by_name():
    for name, data, called, instead in (
        ("a.dxf", b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n 10\r\n1.5\r\n", "DXF", "SVG"),
        ("a.dxf", b"999\ndxflib\n0\nSECTION\n2\nHEADER\n", "DXF", "SVG"),
        ("a.dwg", b"AC1027\0\0\0", "DWG", "SVG"),
        ("a.json", b'{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}', "GeoJSON", "CSV"),
        ("a.shp", b"\0\0\x27\x0a" + bytes(96), "Shapefile", "CSV"),
        ("a.kml", b'<?xml version="1.0"?><kml></kml>', "KML", "CSV"),
        ("a.dcm", bytes(128) + b"DICM\2\0", "DICOM", "NIfTI"),
        ("a.step", b"ISO-10303-21;\nHEADER;\n#1=CARTESIAN_POINT('',(0.,0.,0.));", "STEP", "STL"),
        ("a.fbx", b"Kaydara FBX Binary  \0", "FBX", "glTF"),
        ("a.vtk", b"# vtk DataFile Version 3.0\nPOINTS 2 float\n0 0 0\n1 1 1\n", "VTK", "STL"),
        ("a.h5", b"\x89HDF\r\n\x1a\n", "HDF5", ".npy"),
        ("a.czi", b"ZISRAWFILE\0\0", "CZI", "TIFF"),
        ("a.pdf", b"%PDF-1.4\n1 0 obj\n", "PDF", "SVG"),
        ("a.heic", b"\0\0\0\x18ftypheic", "HEIC", "PNG"),
        ("a.las", b"LASF" + bytes(40), "LAS", "PLY"),
        ("a.xz", b"\xfd7zXZ\0", "archive", "Unpack"),
    ):
        for path in (name, "no-extension"):
            Path(path).write_bytes(data)
            message = run("info", path, status=1).stderr
            assert path in message and called in message and instead in message, message


def test_the_lint_of_includes():
    def lint(files):
        for name, header in files.items():
            Path("src", name).parent.mkdir(parents=True, exist_ok=True)
            Path("src", name).write_text(f'#include "{header}"\n')
        command = [sys.executable, ROOT / "build-aux/check-includes", "src"]
        return subprocess.run(command, capture_output=True, text=True)

    assert (
        lint({"core/sign/a.c": "core/base/b.h", "core/sign/b.c": "core/sign/a.h"}).returncode == 0
    )
    assert "a cycle" in lint({"core/sign/a.c": "core/sign/b.h"}).stderr
    done = lint({"core/sign/a.c": "core/fields/scene.h"})
    assert done.returncode == 1 and "may not include core/fields/scene.h" in done.stderr


tap.main(globals())
