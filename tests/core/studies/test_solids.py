"""Solids and curves whose parts overlap, nest or are thin: their values and their warnings."""
import re
from pathlib import Path

import numpy as np

import tap
from cli import CASES, corpus, field, run

SOLIDS, DRAWINGS = CASES / "solids", CASES / "drawings"
QUADS = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]]


def value_at(source, point, *options, name="exact-signed"):
    bounds = ",".join(map(str, [*point, *np.add(point, 1)]))
    return field(source, name, "--float64", "--bounds", bounds, "--spacing", 1, *options).flat[0]


def warnings(source, *options, name="inside"):
    return run("compute", source, "--field", name, "-o", "field.npy", *options).stderr.partition(
        "warning: ")[2]


def save_boxes(*boxes, turn=np.eye(3)):
    lines = []
    for index, (low, high) in enumerate(boxes):
        corners = [[(low, high)[c >> axis & 1][axis] for axis in range(3)] for c in range(8)]
        lines += ["v {} {} {}".format(*corner) for corner in corners @ turn.T]
        lines += ["f {} {} {} {}".format(*np.add(quad, 8 * index + 1)) for quad in QUADS]
    Path("boxes.obj").write_text("\n".join(lines))
    return "boxes.obj"


def save_curves(*curves):
    Path("curves.csv").write_text("\n\n".join(
        "\n".join(f"{x},{y}" for x, y in curve) for curve in curves))
    return "curves.csv"


def test_the_cases():
    for source, point, options, truth in (
        (SOLIDS / "boxes-overlap.obj", (2, 1, 1), "", 0.75),
        (SOLIDS / "boxes-overlap.obj", (2, 1, 1), "--outline all", 0),
        (SOLIDS / "boxes-touch.obj", (2, 1, 1), "", 1),
        (SOLIDS / "two-sided-edge.obj", (1, 1, 1), "", 1),
        (SOLIDS / "two-sided-edge.obj", (3, 3, 1), "", 1),
        (SOLIDS / "cube-two-sided-recut.obj", (0, 0, 0), "", 1),
        (SOLIDS / "hollow-outward.obj", (0, 0, 0), "", 2),
        (SOLIDS / "hollow-outward.obj", (0, 0, 0), "--outline even-odd", -1),
        (DRAWINGS / "squares-overlap.csv", (60, 30), "", 0),
        (DRAWINGS / "squares-overlap.csv", (60, 30), "--outline union", 20),
        (DRAWINGS / "ring-same-turn.csv", (50, 50), "--outline even-odd", -10),
    ):
        value = value_at(source, point, *options.split())
        assert abs(value - truth) < 1e-6, (source, options, value)


def test_winding_is_the_same_under_each_rule():
    for source in (SOLIDS / "boxes-overlap.obj", DRAWINGS / "ring-same-turn.csv"):
        first, *others = (field(source, "winding", "--grid", 24, "--outline", rule)
                          for rule in ("all", "union", "even-odd"))
        assert first.max() > 1.8 and all(np.array_equal(first, other) for other in others)


def test_pixels_keep_a_loose_point():
    options = ("--sources", "pixels", "--spacing", 1)
    assert value_at(DRAWINGS / "square-and-point.tauscope", (30, 5), *options, name="exact") < 1


def test_a_filled_hollow_is_named():
    for source in (SOLIDS / "hollow-outward.obj", DRAWINGS / "ring-same-turn.csv"):
        assert "--outline even-odd" in warnings(source, "--grid", 32)
        for rule in ("all", "union", "even-odd"):
            assert not warnings(source, "--grid", 32, "--outline", rule)


def test_holes_islands_and_overlaps_are_no_filled_hollows():
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    assert not warnings(save_curves(9 * square, 6 * square[::-1], 3 * square))
    assert "even-odd" in warnings(save_curves(9 * square, 6 * square[::-1], 3 * square, square))
    ell = [(0, 0), (20, 0), (20, 4), (4, 4), (4, 20), (0, 20)]
    assert not warnings(save_curves(ell, square + 10, 2 * square + (5, 10)))


def advised_grid(source, *options):
    return re.search(r"--grid (\d+)", warnings(source, *options))[1]


def test_a_thin_fin_is_named_with_a_grid_that_keeps_it():
    source = SOLIDS / "body-with-fin.obj"
    spacing = 12 / (int(advised_grid(source)) - 1)
    assert 0.01 < spacing < 0.02
    assert not warnings(source, "--grid", 32, name="distance")
    assert not warnings(source, "--spacing", 0.1, "--bounds", "-1,-1,-1,5,3,3")
    assert "--spacing 0.01" in warnings(source, "--spacing", 0.1)
    assert not warnings(source, "--spacing", spacing, "--bounds", "8,0.5,3,9,1,4")
    assert np.load("field.npy").any(axis=1).all()


def test_thin_parts_of_every_kind():
    body = ((0, 0, 0), (10, 4, 4))
    cos, sin = np.cos(0.4), np.sin(0.4)
    for part in (
        ((4, 1.03, 4), (4.02, 1.05, 9)),  # a wire
        ((5.01, 2.01, 6.01), (5.04, 2.04, 6.04)),  # a speck
        ((2, 1.03, 4), (8, 1.04, 8)),  # a plate
    ):
        for turn in (np.eye(3), np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])):
            assert "--" in warnings(save_boxes(body, part, turn=turn), "--grid", 64), part
    assert "over the limit" in warnings(save_boxes(body, ((2, 1.03, 4), (8, 1.031, 8))))

    hair = save_curves([(0, 0), (10, 0), (10, 5.05), (30, 5.05), (30, 5.08), (10, 5.08), (10, 10),
                        (0, 10)])
    assert not warnings(hair, "--grid", advised_grid(hair, "--grid", 100))
    assert np.load("field.npy")[:, 3 * np.load("field.npy").shape[1] // 4].any()

    image = np.zeros((200, 200), bool)
    image[20:80, 20:80] = image[103, 10:190] = True
    np.save("image.npy", image)
    assert not warnings("image.npy") and int(advised_grid("image.npy", "--grid", 20)) >= 200


def test_an_enclosure_without_an_inside_is_named():
    square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    assert "--field distance" in warnings(save_curves(square, square[::-1]))
    assert not warnings("curves.csv", name="distance")
    doubled = save_curves(square, square, np.add(square, 20))
    assert "--outline union" in warnings(doubled, "--outline", "even-odd")

    # Six faces that share no corner, half of them facing in.
    lines = []
    for index, quad in enumerate(QUADS):
        lines += ["v {} {} {}".format(*((c >> a & 1) + index * 1e-4 for a in range(3)))
                  for c in quad[::1 if index % 2 else -1]]
        lines.append("f -4 -3 -2 -1")
    Path("soup.obj").write_text("\n".join(lines))
    assert "no inside" in warnings("soup.obj", "--grid", 16)


def test_clean_shapes_draw_no_warning():
    for name in "horse gear letters star trefoil spiral cube cylinder knot".split():
        assert not run("info", f"sample:{name}").stderr, name
    for source in (*SOLIDS.glob("boxes-*"), *SOLIDS.glob("cube-*"), SOLIDS / "two-sided-edge.obj",
                   CASES / "cube-open.obj", CASES / "pentagram.csv",
                   DRAWINGS / "squares-overlap.csv", DRAWINGS / "airfoil-numbers-in-title.dat"):
        assert "warning" not in run("info", source).stderr, source


def test_clean_public_files_draw_no_warning():
    for source in (*corpus("meshes").iterdir(), *corpus("points").iterdir(),
                   corpus("practice", "Duck.glb"), corpus("practice", "featuretype.3MF")):
        assert "warning" not in run("info", source).stderr, source


def test_a_chair_with_two_sided_faces():
    assert 25000 < field(corpus("practice", "chair_model.obj"), "inside").sum() < 27000


tap.main(globals())
