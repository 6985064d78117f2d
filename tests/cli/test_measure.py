"""tauscope-cli measure, and the centrelines of extract. tests/core/objects has their numerics."""
import csv
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import tap
from cli import CASES, ROOT, run

THREE = CASES / "objects/three-labels.png"
TUBE = CASES / "objects/tube-anisotropic.tif"
HEADER = (
    "input,label,size,boundary,centroid-x,centroid-y,inradius,pole-x,pole-y,thickness,length,"
    "neighbour,gap,at-border"
)


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_csv_and_json_agree():
    assert not run("measure", THREE, TUBE, "-o", "out.csv").stderr
    run("measure", THREE, TUBE, "-o", "out.json")
    table, objects = rows("out.csv"), json.loads(Path("out.json").read_text())
    assert [row["input"] for row in table] == [str(THREE)] * 3 + [str(TUBE)]
    for row, members in zip(table, objects, strict=True):
        assert row.pop("input") == members.pop("input")
        assert {key: float(text) if text else None for key, text in row.items()} == members
    assert objects[0]["centroid-z"] is None and objects[3]["neighbour"] is None


def test_the_worked_example():
    page = (ROOT / "docs/objects.md").read_text()
    shutil.copy(ROOT / "docs/images/cells.png", ".")
    for command in re.findall(r"^tauscope-cli (.*)", page, re.M):
        assert not run(*command.split()).stderr
    lines = re.search(r"^\| label \|.*?\n\n", page, re.M | re.S)[0].strip().splitlines()
    names, _, *shown = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    found = [[float(row[name]) for name in names] for row in rows("cells.csv")]
    np.testing.assert_allclose(found[: len(shown)], np.array(shown, float), atol=0.051)


def test_a_table_for_each_input():
    run("measure", THREE, TUBE, "-o", "{name}.csv")
    assert Path("three-labels.csv").read_text().splitlines()[0] == HEADER
    assert len(rows("three-labels.csv")) == 3 and rows("tube-anisotropic.csv")[0]["pole-z"] == "24"


def test_a_batch_goes_on_after_a_failure():
    done = run("measure", "absent.png", THREE, "-o", "out.csv", status=1)
    assert "absent.png" in done.stderr and len(rows("out.csv")) == 3
    run("measure", "absent.png", "-o", "out.csv", status=1)
    assert len(rows("out.csv")) == 3


def test_names_stay_text():
    formulas = ["=1+1.png", "+a.png", "-a.png", "@a.png", " =a.png", "1e5"]
    others = ['a,"b".png', "a\nb.png", "a;=b.png", "µ.png"]
    for name in formulas + others:
        shutil.copy(CASES / "disc-light.png", name)
    run("measure", "-o", "out.csv", "--", *formulas, *others)
    assert [row["input"] for row in rows("out.csv")] == ["'" + name for name in formulas] + others
    run("measure", "-o", "out.json", "--", *formulas, *others)
    assert [row["input"] for row in json.loads(Path("out.json").read_text())] == formulas + others


def test_no_object_gives_a_header_and_a_warning():
    np.save("empty.npy", np.zeros((5, 6), np.uint16))
    for source in (CASES / "blank.png", "empty.npy"):
        assert "warning: There is no object" in run("measure", source, "-o", "out.csv").stderr
        assert Path("out.csv").read_text() == HEADER + "\n"
    np.save("empty.npy", np.zeros((5, 6, 7), np.uint16))
    assert not run("measure", "empty.npy", "--quiet", "-o", "out.csv").stderr
    assert "centroid-z" in Path("out.csv").read_text()
    run("measure", "empty.npy", "-o", "out.json")
    assert json.loads(Path("out.json").read_text()) == []


def test_labels_that_the_grid_misses_are_counted():
    done = run("measure", THREE, "--bounds", "0,0,30,30", "-o", "out.csv")
    assert "2 objects have no row" in done.stderr and len(rows("out.csv")) == 1


def test_refusals():
    text = "0,0\n4,0\n4,4\n0,0\n"
    Path("shape.csv").write_text(text)
    np.save("line.npy", np.array([0, 1, 1, 0], np.uint8))
    for status, cause, *arguments in [
        (2, ".csv, .json", "measure", THREE, "-o", "out.npy"),
        (1, "shape.csv", "measure", THREE, "shape.csv", "-o", "shape.csv"),
        (1, "no inside", "measure", "shape.csv", "--as", "points", "-o", "out.csv"),
        (1, "1D", "measure", "line.npy", "-o", "out.csv"),
        (1, "not a label image", "measure", "shape.csv", "--labels", 1, "-o", "out.csv"),
        (2, ".swc", "extract", TUBE, "--field", "centreline", "-o", "out.stl"),
        (1, "An SVG is flat", "extract", TUBE, "--field", "centreline", "-o", "out.svg"),
    ]:
        done = run(*arguments, status=status)
        assert cause in done.stderr, done.stderr
    assert Path("shape.csv").read_text() == text and not list(Path().glob("out.*"))


def test_a_ring_in_every_format():
    y, x = np.ogrid[-25:26, -25:26]
    np.save("ring.npy", (abs(np.hypot(x, y) - 16) < 5).astype(np.uint8) * 9)
    command = [
        "extract",
        "ring.npy",
        "--labels",
        "separate",
        "--pixel-size",
        2,
        "--field",
        "centreline",
        "-o",
    ]
    for name in ("out.csv", "out.svg", "out.obj"):
        assert not run(*command, name).stderr
    curve, x, y, radius, label = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    assert set(curve) == {1} and set(label) == {9} and (x[0], y[0]) == (x[-1], y[-1])
    assert np.allclose(np.hypot(x - 50, y - 50), 32, atol=1) and np.allclose(radius, 10, atol=1.5)
    (path,) = ElementTree.parse("out.svg").iterfind(".//{*}path")
    assert np.allclose(np.array(path.get("data-radii").split(), float), radius[:-1], atol=0.01)
    (line,) = [line.split() for line in Path("out.obj").read_text().splitlines() if line[0] == "l"]
    assert line[1] == line[-1] and len(line) - 1 == len(x)
    assert "1 loop was cut" in run(*command, "out.swc").stderr


def test_a_fork_as_swc():
    nodes = np.moveaxis(np.indices((21, 50, 60)), 0, -1) - [10, 25, 30]
    fork = np.linalg.norm(nodes, axis=-1) < 7
    for way in np.array([[0, 0, -1], [0, 0.6, 0.8], [0, -0.6, 0.8]]):
        fork |= np.linalg.norm(nodes - np.clip(nodes @ way, 0, 24)[..., None] * way, axis=-1) < 3
    np.save("fork.npy", fork)
    assert not run("extract", "fork.npy", "--field", "centreline", "-o", "out.swc").stderr
    table = np.loadtxt("out.swc")
    number, parent = table[:, 0], table[:, 6]
    assert number.tolist() == list(range(1, len(table) + 1))
    assert parent[0] == -1 and (parent[1:] >= 1).all() and (parent < number).all()
    assert np.allclose(table[0, 2:6], [30, 25, 10, 7], atol=1)
    assert len(set(number) - set(parent)) == 3


tap.main(globals())
