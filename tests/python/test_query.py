"""query against direct summation and closed forms."""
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
