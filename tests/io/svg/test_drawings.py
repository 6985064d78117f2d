"""Drawings with known results, through the command line."""
import json
import re
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np

import tap
from cli import CASES, corpus, field, run

DRAWINGS = CASES / "drawings"
MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "": 25.4 / 96}


def signed_at(source: Path, x: float, y: float, *options: str) -> float:
    """`exact-signed` at the middle of a small grid, on which `query` must agree."""
    bounds = f"--bounds={x - 2},{y - 2},{x + 2},{y + 2}"
    value = field(source, "exact-signed", bounds, "--spacing", 1, *options)[2, 2]
    Path("at.csv").write_text(f"x,y\n{x},{y}\n")
    run("query", source, "--at", "at.csv", "--field", "exact-signed", "-o", "at.npy", *options)
    assert abs(np.load("at.npy").item() - value) < 1e-4, (source, options, value)
    return value


def warnings(source: Path, *options: str) -> str:
    return run("compute", source, "--field", "inside", "-o", "inside.npy", *options).stderr


def test_overlap() -> None:
    squares = DRAWINGS / "squares-overlap.csv"
    assert signed_at(squares, 60, 30) == 0
    assert signed_at(squares, 60, 30, "--outline", "union") == 20


def test_hole_that_turns_the_same_way() -> None:
    ring = DRAWINGS / "ring-same-turn.csv"
    assert signed_at(ring, 50, 50, "--outline", "even-odd") == -10
    assert warnings(ring, "--outline", "even-odd") == ""
    assert "--outline even-odd" in warnings(ring)


def test_loose_point_among_pixels() -> None:
    document = DRAWINGS / "square-and-point.tauscope"
    options = "--sources", "pixels", "--spacing", 1
    assert field(document, "exact", *options, "--bounds=0,0,40,10")[5, 30] < 1
    Path("at.csv").write_text("x,y\n30,5\n")
    run("query", document, *options, "--at", "at.csv", "--field", "exact", "-o", "at.npy")
    assert np.load("at.npy").item() < 1


def test_plate() -> None:
    plate = DRAWINGS / "laser-outline.svg"
    assert abs(signed_at(plate, 60, 40) + 10) < 0.005
    assert signed_at(plate, 25, 40) == 15
    assert signed_at(plate, 25, 40, "--as", "paint") < -14
    assert warnings(plate) == ""


def test_cuts_in_a_panel() -> None:
    """A living hinge and a U-shaped tongue are outline, and leave the panel's inside as it is."""
    hinge = "".join(f"M{x} 10V45M{x} 55V90" for x in range(30, 50, 4))
    panel = Path("panel.svg")
    panel.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path fill="none" '
        f'stroke="red" stroke-width=".05" d="M10 10H90V90H10Z{hinge}M60 30V70H80V30"/></svg>'
    )
    assert warnings(panel) == ""
    for x, y, distance in [(32, 30, 2), (38, 50, 5), (47, 70, 1), (70, 66, 4), (32, 5, -5)]:
        assert abs(signed_at(panel, x, y) - distance) < 1e-3, (x, y)
    inside = field(panel, "inside", "--bounds=0.5,0.5,99.5,99.5", "--spacing", 1)
    assert np.array_equal(inside, np.pad(np.ones((80, 80)), 10))


def test_walls_in_a_document() -> None:
    """Walls of either direction, open or closed, stop a path and change no node's side."""
    room = {"kind": "closed", "vertices": [[0, 0], [100, 0], [100, 100], [0, 100]]}
    nook = [[70, 30], [40, 30], [40, 70], [70, 70]]
    grid = "--bounds=-4.75,-4.75,104.75,104.75", "--spacing", 0.5
    ends = "--field", "exact-geodesic", "--from", "10,50", "--to", "50,50", "-o", "path.csv"
    walled = Path("walled.tauscope")
    for kind, vertices in [("open", nook), ("open", nook[::-1]), ("closed", nook)]:
        wall = {"kind": kind, "wall": True, "vertices": vertices}
        walled.write_text(json.dumps({"tauscope": 1, "paths": [room, wall]}))
        assert warnings(walled) == ""
        assert np.array_equal(field(walled, "inside", *grid), np.pad(np.ones((200, 200)), 10))
        assert signed_at(walled, 45, 50, "--outline", "union") == 5
        if kind == "closed":
            assert "reached" in run("path", walled, *grid, *ends, status=1).stderr
            continue
        run("path", walled, *grid, *ends)
        length = np.loadtxt("path.csv", delimiter=",", skiprows=1)[-1, 2]
        assert abs(length - (np.hypot(30, 20) + 30 + np.hypot(20, 20))) < 2, length


def test_page() -> None:
    drawing = DRAWINGS / "off-page.svg"
    assert "--page ignore" in warnings(drawing)
    assert warnings(drawing, "--page", "ignore") == ""
    assert abs(signed_at(drawing, 60, -125, "--page", "ignore") - 50) < 0.02


def offset_on_paper(source: Path, level: float) -> np.ndarray:
    """The width and height of an offset, in millimetres, as a cutter would read its SVG."""
    run("extract", source, "--field", "exact-signed", f"--level={level}", "-o", "offset.svg")
    root = xml.parse("offset.svg").getroot()
    view = np.array(root.attrib["viewBox"].split(), float)
    sides = [re.fullmatch(r"([\d.]+)(\w*)", root.attrib[side]) for side in ("width", "height")]
    page = np.array([float(side[1]) * MILLIMETRES[side[2]] for side in sides])
    commands = " ".join(path.attrib["d"] for path in root.findall(".//{*}path"))
    points = np.array(re.sub("[MLZ]", " ", commands).split(), float).reshape(-1, 2)
    return np.ptp(points, axis=0) * page / view[2:]


def test_offsets_keep_their_size() -> None:
    Path("inches.csv").write_text("x (in),y (in)\n0,0\n4,0\n4,2\n0,2\n")
    Path("points.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="144pt" height="72pt" viewBox="0 0 20 10">'
        '<rect x="5" y="2" width="10" height="5"/></svg>'
    )
    for source, level, size in [
        (DRAWINGS / "laser-filled.svg", -2, (104, 64)),
        (DRAWINGS / "laser-outline.svg", -2, (104, 64)),
        (Path("inches.csv"), -0.125, (107.95, 57.15)),
        (Path("points.svg"), 0.5, (22.86, 10.16)),
    ]:
        assert np.allclose(offset_on_paper(source, level), size, atol=0.03), source


def test_offset_opens_as_a_plate_with_its_hole() -> None:
    offset_on_paper(DRAWINGS / "laser-outline.svg", -2)
    assert warnings(Path("offset.svg")) == ""
    assert abs(signed_at(Path("offset.svg"), 60, 40) + 8) < 0.02
    assert abs(signed_at(Path("offset.svg"), 25, 40) - 17) < 0.02


def test_panels_of_a_box() -> None:
    box = corpus("practice", "boxes-ABox.svg")
    for x, y in [(60, 60), (60, 160), (160, 160), (60, 260), (160, 260)]:
        assert signed_at(box, x, y) > 40
    assert abs(signed_at(box, 36, 207.3) + 1.4) < 1e-3
    assert signed_at(box, 160, 60) < -40


def test_tray() -> None:
    tray = corpus("practice", "trimesh-tray-easy1.svg")
    assert "--page ignore" in warnings(tray)
    assert signed_at(tray, 385, -330) > 300
    assert signed_at(tray, 385, -1000) > 290
    assert signed_at(tray, 153, -1303) < -14


def test_airfoils() -> None:
    """The greatest thickness of each, from its published coordinates, is twice its inradius."""
    for name, thickness in [
        ("e374-selig.dat", 0.109),
        ("clarky-lednicer.dat", 0.117),
        ("mh30-selig-percent.dat", 7.8),
    ]:
        airfoil = corpus("points", name)
        assert warnings(airfoil) == ""
        assert abs(2 * field(airfoil, "exact-signed").max() / thickness - 1) < 0.03, name


tap.main(globals())
