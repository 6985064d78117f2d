"""Label images and thin strokes with known results."""
import numpy as np
import tifffile
from PIL import Image
from scipy import ndimage

import tap
from cli import CASES, corpus, field, run
from objects import fields, measure, pieces, point, saved

OBJECTS = CASES / "objects"
SEPARATE = ("--labels", "separate")


def test_two_cells():
    source = OBJECTS / "two-cells.tif"
    rows = measure(source)
    assert [(row["size"], row["neighbour"], row["gap"]) for row in rows] == [
        (1144, 2, 0),
        (1144, 1, 0),
    ]
    assert field(source, "exact-signed", *SEPARATE)[32, 47] == 0.5
    assert field(source, "exact-signed")[32, 47] > 10


def test_merging_what_touches_is_said():
    def warning(name, *options):
        return run("compute", OBJECTS / name, "--field", "inside", "-o", "out.npy", *options).stderr

    assert "--labels separate" in warning("two-cells.tif")
    assert not warning("two-cells.tif", "--labels", "merge") and not warning(
        "two-cells.tif", *SEPARATE
    )
    assert not warning("three-labels.png")


def test_no_background():
    source = OBJECTS / "labels-no-background.png"
    assert [row["size"] for row in measure(source)] == [400] * 4
    assert field(source, "inside").sum() == 1600
    assert [row["size"] for row in measure(source, "--labels", "merge")] == [1600]


def test_an_open_border_is_no_boundary():
    for row in measure(OBJECTS / "labels-no-background.png", "--border", "open"):
        assert abs(row["boundary"] - 40) < 0.5 and 19.5 <= row["inradius"] <= 20
        assert (abs(point(row, "pole") - 19.5) <= 20).all()


def test_chosen_labels():
    source = OBJECTS / "three-labels.png"
    assert field(source, "inside", "--labels", 2).sum() == 400
    assert field(source, "inside", "--labels", "3,1").sum() == 250
    done = run("compute", source, "--labels", 9, "--field", "inside", "-o", "out.npy", status=1)
    assert "three-labels.png" in done.stderr and "1, 2, 3" in done.stderr


def test_bars():
    label, medial, thickness = fields(OBJECTS / "bars-1-to-6.png", "label,medial,thickness")
    for width in range(1, 7):
        own = label == width
        assert pieces(medial * own) == 1
        assert (medial * own).any(axis=0).sum() >= 0.9 * own.any(axis=0).sum()
        assert (medial * own)[:, 20:100].sum(axis=0).max() == 1
        assert np.allclose(thickness[:, 20:100][own[:, 20:100]], width)


def test_diagonals():
    label, medial = fields(OBJECTS / "diagonals.png", "label,medial")
    assert label.max() == 3
    for own in (label == number for number in (1, 2, 3)):
        assert pieces(medial * own) == 1
        assert ndimage.distance_transform_edt(medial * own == 0)[own].max() < 2.5


def test_anisotropic_tube():
    source = OBJECTS / "tube-anisotropic.tif"
    centreline, thickness = fields(source, "centreline,thickness")
    z, y, x = np.nonzero(centreline)
    assert set(y) == {24} and set(z) == {8}
    assert 60 <= len(x) <= 90 and pieces(centreline) == 1 and len(set(x)) == len(x)
    assert (22 <= thickness[z, y, x]).all() and (thickness[z, y, x] <= 27).all()
    run("extract", source, "--field", "centreline", "-o", "line.csv")
    line = np.genfromtxt("line.csv", delimiter=",", names=True)
    assert set(line["curve"]) == {1} and np.allclose([line["y"], line["z"]], 24, atol=0.01)


def test_layers():
    source = CASES / "images/layers.seg.nrrd"
    voxel = 0.8 * 0.8 * 2.5
    rows = measure(source)
    for channel in (0, 1):
        own = [row for row in rows if row["channel"] == channel]
        alone = measure(source, "--channel", channel, *SEPARATE)
        assert [row["size"] for row in own] == [row["size"] for row in alone]
    assert np.isclose(rows[-1]["size"], 240 * voxel) and rows[-1]["gap"] == 0
    assert sum(row["size"] for row in rows) > 990 * voxel
    assert np.isclose(sum(row["size"] for row in measure(source, "--labels", "merge")), 990 * voxel)
    done = run("compute", source, *SEPARATE, "--field", "label", "-o", "out.npy", status=1)
    assert "--channel" in done.stderr


def test_fractions_are_no_labels():
    source = saved(np.pad(np.linspace(0.6, 0.9, 36).reshape(6, 6), 3))
    for command in (["measure", "-o", "out.csv"], ["compute", "--field", "label", "-o", "out.npy"]):
        assert "--threshold" in run(*command, source, *SEPARATE, status=1).stderr
    assert [row["size"] for row in measure(source, "--threshold", 0.3, *SEPARATE)] == [36]


def test_a_mask_is_its_pieces_and_a_label_is_whole():
    mask = np.zeros((9, 20), np.uint8)
    mask[2:6, 2:6] = mask[3:6, 12:18] = 1
    for value in (1, 255):
        rows = measure(saved(mask * value))
        assert [(row["label"], row["size"], row["gap"]) for row in rows] == [(1, 16, 6), (2, 18, 6)]
    assert [(row["label"], row["size"]) for row in measure(saved(mask * 7))] == [(7, 34)]
    assert [(row["label"], row["size"]) for row in measure(saved(mask), *SEPARATE)] == [(1, 34)]


def test_curves_and_meshes():
    (cube,) = measure(CASES / "cube.obj", "--grid", 33)
    assert np.allclose([cube["size"], cube["boundary"], cube["inradius"]], [8, 24, 1], rtol=0.01)
    assert not point(cube, "centroid").any()
    with open("squares.csv", "w") as file:
        file.write("0,0\n4,0\n4,4\n0,4\n0,0\n\n7,8\n9,8\n9,10\n7,10\n7,8\n")
    rows = measure("squares.csv")
    found = [[row[key] for key in ("size", "boundary", "inradius", "gap")] for row in rows]
    assert np.allclose(found, [[16, 16, 2, 5], [4, 8, 1, 5]], rtol=0.005)


def test_published_label_images():
    for name, count in (("stardist-mask2d.tif", 125), ("stardist-mask3d.tif", 51)):
        source = corpus("silhouettes", name)
        labels, sizes = np.unique(tifffile.imread(source), return_counts=True)
        rows = measure(source)
        assert len(rows) == count
        assert [(row["label"], row["size"]) for row in rows] == list(zip(labels[1:], sizes[1:]))
    rows = measure(corpus("practice", "example_seg.nii.gz"))
    assert len(rows) == 41 and np.isclose(sum(row["size"] for row in rows), 110225 * 27)


def test_a_published_skeleton():
    source = corpus("practice", "xy_8bit_binary__glialcell.tif")
    skeleton = np.array(Image.open(source.with_stem(source.stem + "_skeleton"))) > 0
    medial = field(source, "medial") > 0
    for line, other in ((skeleton, medial), (medial, skeleton)):
        assert (ndimage.distance_transform_edt(~other)[line] <= 2).mean() > 0.95
    assert pieces(medial) == pieces(skeleton)


tap.main(globals())
