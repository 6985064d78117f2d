"""Objects against brute force, label by label, and against closed forms."""
from pathlib import Path

import numpy as np
from numpy import pi
from numpy.linalg import norm
from scipy import ndimage
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from skimage.measure import find_contours

import tap
from cli import run
from objects import (
    blobs,
    cells,
    fields,
    measure,
    pixel_size,
    point,
    posed,
    positions,
    saved,
    topology,
)

SEPARATE = ("--labels", "separate")


def outline_distance(mask, spacing, points):
    """To every segment of one plane mask's outline, which joins pixels across corners."""
    rings = find_contours(np.pad(mask, 1).astype(float), 0.5, fully_connected="high")
    rings = [(ring[:, ::-1] - 1) * spacing for ring in rings]
    start = np.concatenate([ring[:-1] for ring in rings])
    side = np.concatenate([np.diff(ring, axis=0) for ring in rings])
    arm = points[..., None, :] - start
    along = np.clip((arm * side).sum(-1) / (side * side).sum(-1), 0, 1)
    return norm(arm - along[..., None] * side, axis=-1).min(-1)


def check_fields(labels, spacing, distances):
    """`distances` has each label's own unsigned transform, by rising label."""
    values = np.unique(labels[labels > 0])
    signed, label, nearest = fields(
        saved(labels),
        "exact-signed,label,nearest-label",
        "--foreground",
        "labels",
        *SEPARATE,
        *pixel_size(spacing),
    )
    assert label.dtype == np.uint32 and np.array_equal(label, labels)
    assert np.array_equal(nearest[labels > 0], labels[labels > 0])
    to_nearest = np.take_along_axis(distances, np.searchsorted(values, nearest)[None], 0)[0]
    expected = np.where(labels > 0, to_nearest, -distances.min(0))
    np.testing.assert_allclose(signed, expected, atol=1e-5)
    np.testing.assert_allclose(abs(signed), to_nearest, atol=1e-5)


def test_plane_labels_match_a_transform_for_each():
    random = np.random.default_rng(1)
    for trial in range(6):
        spacing = random.uniform(0.5, 2, 2)
        labels = cells(random, (36, 44), 12)
        if trial == 0:
            labels = random.integers(0, 4, labels.shape, np.uint32) * 1000
            # Two labels that cross at a corner cannot both be joined there.
            labels[1:, 1:][
                (labels[1:, 1:] == labels[:-1, :-1]) & (labels[1:, :-1] == labels[:-1, 1:])
            ] = 0
        nodes = positions(labels.shape, spacing)
        distances = [outline_distance(labels == v, spacing, nodes) for v in np.unique(labels)[1:]]
        check_fields(labels, spacing, np.array(distances))


def test_solid_labels_match_a_transform_for_each():
    random = np.random.default_rng(2)
    for _ in range(3):
        spacing = random.uniform(0.5, 2, 3)
        labels = cells(random, (14, 18, 22), 6)
        distances = [
            abs(fields(saved(labels == value), "exact-signed", *pixel_size(spacing))[0])
            for value in np.unique(labels)[1:]
        ]
        check_fields(labels, spacing, np.array(distances))


def test_pieces_are_numbered_in_array_order():
    random = np.random.default_rng(3)
    for shape in ((40, 50), (12, 14, 16)):
        mask = random.random(shape) < 0.6 ** (2 * len(shape) - 1.5)
        expected = ndimage.label(mask, np.ones((3,) * len(shape)))[0]
        assert expected.max() > 10 and np.array_equal(fields(saved(mask), "label")[0], expected)


def test_nearest_coordinates_are_the_source_of_exact():
    random = np.random.default_rng(4)
    for shape in ((30, 40), (10, 12, 14)):
        spacing = random.uniform(0.5, 2, len(shape))
        mask = random.random(shape) < 0.02
        names = ",".join(f"nearest-{axis}" for axis in "xyz"[: len(shape)])
        for sources in ("pixels", "grid", "subcell"):
            options = ("--sources", sources, *pixel_size(spacing))
            exact, *places = fields(saved(mask), "exact," + names, *options)
            places, nodes = np.stack(places, -1), positions(shape, spacing)
            np.testing.assert_allclose(norm(places - nodes, axis=-1), exact, atol=1e-4)
            if sources == "pixels":
                assert cKDTree(nodes[mask]).query(places)[0].max() < 1e-9


def outline_corners(mask, spacing):
    padded = np.pad(mask, 1)
    steps = np.eye(mask.ndim) / 2 - 1
    middles = [np.argwhere(np.diff(padded, axis=axis)) + steps[axis] for axis in range(mask.ndim)]
    return np.concatenate(middles)[:, ::-1] * spacing


def test_rows_match_brute_force():
    random = np.random.default_rng(5)
    apart = 0
    for shape in ((50, 60), (50, 60), (18, 20, 22), (18, 20, 22)):
        spacing = random.uniform(0.7, 1.4, len(shape))
        nodes, labels = positions(shape, spacing), np.zeros(shape, np.uint16)
        for value in random.choice(60000, 9, replace=False) + 1:
            middle = random.random(len(shape)) * nodes[(-1,) * len(shape)]
            labels[norm(nodes - middle, axis=-1) < random.uniform(2, 5)] = value
        rows = measure(saved(labels), *pixel_size(spacing))
        signed, thickness = fields(
            "input.npy", "exact-signed,thickness", *SEPARATE, *pixel_size(spacing)
        )
        masks = {value: labels == value for value in np.unique(labels)[1:]}
        assert [row["label"] for row in rows] == list(masks)
        corners = {value: outline_corners(mask, spacing) for value, mask in masks.items()}
        for row, (value, own) in zip(rows, masks.items()):
            assert np.isclose(row["size"], own.sum() * spacing.prod())
            assert np.allclose(point(row, "centroid"), nodes[own].mean(0))
            assert row["at-border"] == (own.sum() > own[(slice(1, -1),) * own.ndim].sum())
            assert np.isclose(row["thickness"], thickness[own].mean())
            assert -1e-6 <= row["inradius"] - signed[own].max() <= norm(spacing) / 2
            to_corner = norm(corners[value] - point(row, "pole"), axis=-1).min()
            assert (
                to_corner**2 - (spacing**2).sum() / 4
                <= row["inradius"] ** 2
                <= to_corner**2 + 1e-6
            )

            touched = set(labels[ndimage.binary_dilation(own, np.ones((3,) * own.ndim))]) - {
                0,
                value,
            }
            if touched:
                assert (row["neighbour"], row["gap"]) == (min(touched), 0)
                continue
            # An outline passes between its corners, so it may be a little nearer than they are.
            gaps = {v: cdist(corners[value], corners[v]).min() for v in masks if v != value}
            assert row["gap"] <= min(gaps.values()) + 1e-9
            assert row["gap"] ** 2 >= gaps[row["neighbour"]] ** 2 - (spacing**2).sum() / 4
            apart += 1
    assert apart > 10


def largest_balls(centres, radii, nodes, slack):
    return np.where(cdist(nodes, centres) <= radii + slack, 2 * radii, 0).max(1)


def test_thickness_matches_painting_every_ball():
    """Balls on a lattice that is three times finer bound it from both sides."""
    random = np.random.default_rng(6)
    for shape in ((36, 40), (36, 40), (9, 10, 11)):
        spacing = random.uniform(1, 1.5, len(shape))
        labels = cells(random, shape, 4)
        options = (*SEPARATE, *pixel_size(spacing))
        (thickness,) = fields(saved(labels), "thickness", *options)
        assert not thickness[labels == 0].any()
        nodes, step = positions(shape, spacing), spacing.min() / 3
        bounds = ",".join(map(str, [0] * len(shape) + list(nodes[(-1,) * len(shape)])))
        radii, owners = fields(
            "input.npy", "exact-signed,label", *options, "--spacing", step, "--bounds", bounds
        )
        centres = positions(radii.shape, [step] * len(shape))
        for value in np.unique(labels)[1:]:
            balls = centres[owners == value], radii[owners == value], nodes[labels == value]
            found, miss = thickness[labels == value], step * np.sqrt(len(shape)) / 2
            cell = spacing.min()
            assert abs((found - largest_balls(*balls, cell / 2)).mean()) < 0.3 * cell
            assert (found >= largest_balls(*balls, -cell / 4) - 1.5 * cell).all()
            assert (found <= largest_balls(*balls, cell / 2 + 2 * miss) + 2 * miss).all()


# With a radius of 1: half the box, the test of a point, size, boundary, and centreline's length.
FORMS = {
    "disc": ([1, 1], lambda p: norm(p, axis=-1) < 1, pi, 2 * pi, None),
    "bar": ([4, 1], lambda p: (abs(p) < [4, 1]).all(-1), 16, 20, None),
    "ring": ([3, 3], lambda p: abs(norm(p, axis=-1) - 2) < 1, 8 * pi, 8 * pi, 4 * pi),
    "ball": ([1, 1, 1], lambda p: norm(p, axis=-1) < 1, 4 * pi / 3, 4 * pi, 0),
    "beam": ([3, 1, 1], lambda p: (abs(p) < [3, 1, 1]).all(-1), 24, 56, 4),
    "tube": (
        [3, 1, 1],
        lambda p: (abs(p[..., 0]) < 3) & (norm(p[..., 1:], axis=-1) < 1),
        6 * pi,
        14 * pi,
        4,
    ),
    "torus": (
        [2.5, 2.5, 1],
        lambda p: np.hypot(norm(p[..., :2], axis=-1) - 1.5, p[..., 2]) < 1,
        3 * pi**2,
        6 * pi**2,
        3 * pi,
    ),
}


def test_closed_forms():
    random = np.random.default_rng(7)
    for name, (half, holds, size, boundary, length) in FORMS.items():
        for trial in range(6 if len(half) == 2 else 2):
            spacing = random.uniform(0.1, 3) * random.uniform(1, 1.7 if trial else 1, len(half))
            cell = spacing.max()
            radius = cell * random.uniform(10, 11)
            places, centre = posed(random, radius * np.array(half), spacing)
            (row,) = measure(saved(holds(places / radius)), *pixel_size(spacing))
            case = name, spacing, radius, row
            assert abs(row["size"] / (size * radius ** len(half)) - 1) < 0.02, case
            assert abs(row["boundary"] / (boundary * radius ** (len(half) - 1)) - 1) < 0.02, case
            assert norm(point(row, "centroid") - centre) < 0.2 * cell, case
            assert abs(row["inradius"] - radius) < 0.55 * cell, case
            assert length is None or abs(row["length"] - length * radius) < 0.5 * radius, case
            if name in ("disc", "ring", "ball", "torus"):
                assert abs(row["thickness"] - 2 * radius) < 1.25 * cell, case
            if name in ("disc", "ball"):
                assert norm(point(row, "pole") - centre) < 0.5 * cell, case


def test_balls_centred_on_the_pixels():
    for dim, boundary in ((2, 20 * pi), (3, 400 * pi)):
        for centre in (12, 12.5):
            ball = norm(positions((25,) * dim, [1] * dim) - centre, axis=-1) <= 10
            assert abs(measure(saved(ball))[0]["boundary"] / boundary - 1) < 0.02


def test_long_pixels_grow_no_branches():
    random = np.random.default_rng(8)
    for spacing in np.array([[1, 1.8], [3, 1], [1, 5]]):
        radius = 10 * spacing.max()
        places = posed(random, np.full(2, 3 * radius), spacing)[0]
        (row,) = measure(saved(FORMS["ring"][1](places / radius)), *pixel_size(spacing))
        assert abs(row["length"] / (4 * pi * radius) - 1) < 0.02, (spacing, row)


def test_a_buried_outline_grows_no_branches():
    (spiral,) = fields("sample:spiral", "medial", "--grid", 200)
    neighbours = ndimage.convolve(spiral, np.ones((3, 3), int)) * spiral
    assert topology(spiral)[:2] == (1, 0) and (neighbours == 2).sum() == 2


def test_thin_strokes_keep_their_axis_and_sharp_edges_get_none():
    random = np.random.default_rng(10)
    for dim, width in [(dim, width) for dim in (2, 3) for width in (1.8, 2, 2.5, 3)] + [
        (2, 1.1)
    ] * 3:
        places = posed(random, np.array([20] + [2] * (dim - 1)), np.ones(dim))[0]
        stroke = (abs(places[..., 0]) < 20) & (norm(places[..., 1:], axis=-1) < width / 2)
        for line in fields(saved(stroke), "medial,centreline"):
            assert topology(line)[0] == 1 and np.ptp(places[line > 0, 0]) > 34, (dim, width)
    for _ in range(3):
        cube = (abs(posed(random, np.full(3, 10), np.ones(3))[0]) < 10).all(-1)
        medial, depth = fields(saved(cube), "medial,exact-signed")
        assert depth[medial > 0].min() > 1.5


def test_centrelines_keep_pieces_and_loops():
    random = np.random.default_rng(9)
    loops = 0
    for trial in range(16):
        shape = (18, 20, 24) if trial & 1 else (60, 70)
        spacing = random.uniform(1, 3 if trial & 2 else 1, len(shape))
        labels = (
            cells(random, shape, 5) if trial & 4 else blobs(random, shape, random.uniform(0.5, 3))
        )
        options = (saved(labels), *SEPARATE, *pixel_size(spacing))
        centreline, medial = fields(options[0], "centreline,medial", *options[1:])
        assert not centreline[labels == 0].any()
        assert len(shape) == 3 or np.array_equal(centreline, medial)
        euler = 0
        for own in (labels == value for value in np.unique(labels)[1:]):
            expected = topology(own)
            assert topology(own * centreline) == (*expected[:2], 0), trial
            euler += expected[0] - expected[1]
            loops += expected[1]
        run("extract", *options, "--field", "centreline", "-o", "lines.obj")
        words = [line.split() for line in Path("lines.obj").read_text().splitlines()]
        links = sum(len(line) - 2 for line in words if line[0] == "l")
        assert sum(line[0] == "v" for line in words) - links == euler, trial
    assert loops > 100


tap.main(globals())
