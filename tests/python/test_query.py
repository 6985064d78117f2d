"""query against direct summation and closed forms."""
import warnings

import numpy as np
import pytest

import tap
from solids import CUBE, CUBE_FACES, FLOWER, ball, box_distance
from tauscope import Shape, compute, query


def sum_directly(sources, points, tau):
    offsets = points[:, None].astype(np.longdouble) - sources
    radii = np.sqrt((offsets**2).sum(-1))
    least = radii.min(1)
    weights = np.exp((least[:, None] - radii) / tau)
    units = offsets / np.where(radii > 0, radii, 1)[..., None]
    gradient = (weights[..., None] * units).sum(1) / weights.sum(1)[:, None]
    return {"exact": least, "distance": least - tau * np.log(weights.sum(1)), "gradient": gradient}


def test_direct_summation_in_any_dimension():
    random = np.random.default_rng(7)
    for dim in (1, 2, 3, 7, 64):
        sources = random.normal(size=(500, dim))
        near = sources[:40] + random.normal(size=(40, dim)) * 0.01
        far = random.normal(size=(60, dim)) * 10 ** random.uniform(0, 4, (60, 1))
        points = np.concatenate([near, sources[:3], sources[:3], far])
        shape = Shape.from_points(sources)
        for tau in (1e-3, 0.05, 1, 30):
            found = query(
                shape, points, ["gradient", "exact", "distance"], tau=tau, sources="subcell"
            )
            for name, expected in sum_directly(sources, points, tau).items():
                bound = {"gradient": 1e-3, "exact": 1e-5, "distance": 1e-3 * min(tau, 0.05)}[name]
                assert np.abs(found[name] - expected).max() < bound, (dim, tau, name)


def test_nodes_agree_with_the_grid():
    cases = [
        (Shape.from_curves(FLOWER), {"grid": 37}),
        (Shape.from_curves(FLOWER), {"grid": 31, "sources": "subcell", "negative_inside": True}),
        (Shape.from_mask(ball(20, 30), (1, 1.5), (100, -7)), {"sources": "pixels"}),
        (Shape.from_mask(ball(9, 11, 12), (1, 1, 2)), {"tau_cells": 3}),
        (Shape.from_mesh(CUBE, CUBE_FACES), {"grid": 14, "tau_cells": 0.3}),
    ]
    names = (
        "distance signed corrected error grad-x grad-y grad-norm hess-xy exact exact-signed inside"
    )
    for shape, options in cases:
        grid = compute(shape, names.split(), **options)
        nodes = np.moveaxis(np.indices(grid.shape)[::-1], 0, -1) * grid.spacing + grid.origin
        cell = min(grid.spacing)
        for name, found in query(shape, nodes, list(grid), **options).items():
            assert found.dtype == grid[name].dtype
            unit = 1 if "grad" in name else 4 / cell if "hess" in name else cell
            np.testing.assert_allclose(found, grid[name], rtol=0, atol=2e-3 * unit, err_msg=name)


def test_boxes_near_and_far():
    random = np.random.default_rng(3)
    square = Shape.from_curves([[(0, 0), (2, 0), (2, 2), (0, 2)]])
    for shape in (square, Shape.from_mesh(CUBE, CUBE_FACES)):
        points = 1 + random.normal(size=(5000, shape.dim)) * 10 ** random.uniform(-1, 6, (5000, 1))
        expected = box_distance(points, 0, 2)
        found = query(shape, points, ["exact-signed", "winding", "inside"])
        np.testing.assert_allclose(found["exact-signed"], expected, rtol=1e-9, atol=1e-5)
        np.testing.assert_array_equal(found["inside"], expected > 0)
        np.testing.assert_allclose(found["winding"], expected > 0, atol=0.01)


def test_every_cpu_tier_and_the_farthest_points():
    random = np.random.default_rng(8)
    sources, points = random.normal(size=(333, 3)), random.normal(size=(50, 3))
    shape, expected = Shape.from_points(sources), sum_directly(sources, points, 0.2)
    far = points * 10 ** random.uniform(12, 90, (50, 1))
    for cpu in ("scalar", "avx2", "avx512"):
        try:
            found = query(shape, points, list(expected), tau=0.2, sources="subcell", cpu=cpu)
        except ValueError as error:
            assert cpu != "scalar" and cpu in str(error)
            continue
        for name in expected:
            assert np.abs(found[name] - expected[name]).max() < 5e-5, (cpu, name)
        found = query(shape, far, ["distance", "gradient"], cpu=cpu)
        radii = np.linalg.norm(far, axis=1)
        np.testing.assert_allclose(found["distance"], radii, rtol=1e-10)
        np.testing.assert_allclose(found["gradient"], far / radii[:, None], atol=1e-9)


def test_the_nearest_source():
    random = np.random.default_rng(4)
    for dim in (1, 2, 3):
        sources, points = random.normal(size=(2, 300, dim))
        names = [f"nearest-{axis}" for axis in "xyz"[:dim]]
        found = query(Shape.from_points(sources), points, names, sources="subcell")
        expected = sources[np.linalg.norm(points[:, None] - sources, axis=2).argmin(1)]
        np.testing.assert_allclose(np.stack(list(found.values()), 1), expected, atol=1e-9)


def test_outlines_that_overlap():
    both = Shape.from_mesh(
        np.vstack([CUBE, CUBE + (1.5, 0, 0)]), np.vstack([CUBE_FACES, CUBE_FACES + 8])
    )
    for outline, expected in ((None, 1), ("all", 0.2), ("even-odd", -0.2)):
        found = query(both, [(1.8, 1, 1)], ["exact-signed", "winding"], outline=outline)
        np.testing.assert_allclose([found["exact-signed"][0], found["winding"][0]], [expected, 2])
    edge = Shape.from_mask(np.arange(9)[None].repeat(9, 0) < 6)
    assert query(edge, [(-3, 4)], "exact-signed", border="open")["exact-signed"] == 8.5
    assert query(edge, [(-3, 4)], "exact-signed")["exact-signed"] == -2.5


def test_objects():
    random = np.random.default_rng(5)
    points = random.uniform(-20, 50, (3000, 2))
    pixels = np.zeros((12, 30), np.uint32)
    pixels[2:10, 2:8], pixels[2:10, 8:14], pixels[2:10, 20:28] = 7, 4_000_000_000, 3
    boxes = [((1.5, 1.5), (7.5, 9.5)), ((7.5, 1.5), (13.5, 9.5)), ((19.5, 1.5), (27.5, 9.5))]
    depths = np.array([box_distance(points, *np.array(box)) for box in boxes])
    # A traced outline cuts the corners, by less than a pixel.
    clear = (np.diff(np.sort(depths, 0)[1:], axis=0)[0] > 0.5) & (abs(depths).min(0) > 0.5)
    for labels, names in (("separate", [7, 4_000_000_000, 3]), ("merge", [1, 1, 2])):
        found = query(
            Shape.from_labels(pixels), points[clear], ["label", "nearest-label"], labels=labels
        )
        nearest = np.array(names)[depths.argmax(0)][clear]
        assert found["label"].dtype == np.uint32
        np.testing.assert_array_equal(found["nearest-label"], nearest)
        np.testing.assert_array_equal(found["label"], nearest * (depths.max(0) > 0)[clear])


def test_a_part_that_the_grid_misses_is_no_object():
    square = np.array([(0, 0), (9, 0), (9, 9), (0, 9)])
    shape = Shape.from_curves([square, square + (20, 0), square / 100 + (50.3, 4.3)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = query(shape, [(-5, 4), (51, 4), (900, 0)], "nearest-label", spacing=1)
    assert found["nearest-label"].tolist() == [1, 2, 2]


def test_other_options_make_other_sources():
    shape = Shape.from_curves(FLOWER)
    first, second, third = (
        query(shape, [(1, 2)], "exact", grid=grid)["exact"][0] for grid in (9, 200, 9)
    )
    assert first == third != second


def test_what_needs_a_grid_is_refused():
    with pytest.raises(ValueError, match="medial.*only on a grid"):
        query(Shape.from_curves(FLOWER), [(0, 0)], "medial")
    many = Shape.from_points(np.eye(5))
    with pytest.raises(ValueError, match="tau"):
        query(many, np.eye(5), "distance")
    with pytest.raises(ValueError, match="hess-xx"):
        query(many, np.eye(5), "hess-xx", tau=1)
    with pytest.raises(ValueError, match="no grid"):
        compute(many, "distance")
    assert query(many, np.empty((0, 5)), "gradient", tau=1)["gradient"].shape == (0, 5)


tap.main(globals())
