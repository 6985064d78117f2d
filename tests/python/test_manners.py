"""Bad input, Ctrl-C, threads and forks."""
import itertools
import multiprocessing
import os
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tap
from solids import CUBE, CUBE_FACES, FLOWER, ball
from tauscope import Shape, compute, distance_transform_edt, query

DISC = Shape.from_mask(ball(20, 20))


def test_errors_name_the_argument():
    frozen = np.zeros(3)
    frozen.flags.writeable = False
    for kind, argument, call in [
        (ValueError, "mask", lambda: Shape.from_mask([[1, np.nan]])),
        (ValueError, "mask", lambda: Shape.from_mask(np.zeros((0, 4)))),
        (ValueError, "mask", lambda: Shape.from_mask(np.zeros((4, 4)))),
        (ValueError, "mask", lambda: Shape.from_mask(np.ones((2, 2, 2, 2)))),
        (TypeError, "mask", lambda: Shape.from_mask("horse.png")),
        (ValueError, "pixel_size", lambda: Shape.from_mask([[1]], (1, 0))),
        (ValueError, "pixel_size", lambda: Shape.from_mask([[1]], (1, 2, 3))),
        (ValueError, "labels", lambda: Shape.from_labels([[1.5, 2]])),
        (ValueError, "labels", lambda: Shape.from_labels([[-1, 2]])),
        (ValueError, "labels", lambda: Shape.from_labels([[2**32, 2]])),
        (ValueError, "points", lambda: Shape.from_points([[0, np.inf]])),
        (ValueError, "points", lambda: Shape.from_points(np.ones((3, 65)))),
        (ValueError, "curves", lambda: Shape.from_curves([])),
        (ValueError, "triangles", lambda: Shape.from_mesh(CUBE, CUBE_FACES + 1)),
        (ValueError, "triangles", lambda: Shape.from_mesh(CUBE, CUBE_FACES - 1)),
        (ValueError, "vertices", lambda: Shape.from_mesh(CUBE[:, :2], CUBE_FACES)),
        (TypeError, "shape", lambda: compute(ball(4, 4), "signed")),
        (ValueError, "fields", lambda: compute(DISC, "sined")),
        (ValueError, "fields", lambda: compute(DISC, [])),
        (ValueError, "tau", lambda: compute(DISC, "signed", tau=np.nan)),
        (ValueError, "sources", lambda: compute(DISC, "signed", sources="grid tau=3")),
        (TypeError, "colour_map", lambda: compute(DISC, "signed", colour_map=1)),
        (TypeError, "dtype", lambda: compute(DISC, "signed", dtype=int)),
        (MemoryError, "grid", lambda: compute(DISC, "signed", grid=10**6)),
        (ValueError, "points", lambda: query(DISC, [(0, np.nan)], "distance")),
        (ValueError, "points", lambda: query(DISC, [(0, 1, 2)], "distance")),
        (ValueError, "distances", lambda: distance_transform_edt([1, 0, 1], distances=frozen)),
        (ValueError, "sampling", lambda: distance_transform_edt([1, 0, 1], np.nan)),
    ]:
        with pytest.raises(kind, match=argument):
            call()


ODD = [
    None, 0, -1, 1e-320, 1e-30, 1e30, 1e308, 2**70, np.nan, np.inf, "", "a\0", b"x", 1j, {}, [],
    [[]], [[1], [1, 2]], [None], [1e300, -1e300], [1e-300, 1], np.zeros((0, 3)), np.ones((1, 1)),
    np.ones((3, 2)), np.ones((3, 3)), np.eye(3) * 1e99, np.eye(3) * 1e-200, np.eye(2) * 1e-200,
    np.full((3, 3), np.nan), [[0, 1, 2]],
]


def survive(call, *arguments, **keywords):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return call(*arguments, **keywords)
    except (ValueError, TypeError, MemoryError):
        return None


def test_nothing_aborts():
    shapes = []
    for a, b in itertools.product(ODD, repeat=2):
        shapes += [
            survive(make, a, b) for make in (Shape.from_mask, Shape.from_points, Shape.from_mesh)
        ]
        survive(distance_transform_edt, a, b, return_indices=True)
    shapes += [survive(make, a) for a in ODD for make in (Shape.from_curves, Shape.from_labels)]
    shapes = [shape for shape in shapes if shape]
    assert len(shapes) > 30
    for shape, name in itertools.product(shapes, ("distance", "exact-signed", "winding", "medial")):
        survive(compute, shape, name, grid=6)
        survive(query, shape, np.ones((2, shape.dim)), name, grid=6)
    options = "tau tau_cells grid spacing bounds margin precision pruning threads labels".split()
    for odd, option in itertools.product(ODD, options):
        survive(compute, DISC, ["signed", "medial"], **{option: odd})
        survive(query, DISC, [(1, 1)], "signed", **{option: odd})
        survive(query, DISC, odd, ["signed", "exact-signed"])


def test_ctrl_c_stops_the_work():
    """Left alone, the call would take hours. It can be interrupted only if it releases the GIL."""
    random = np.random.default_rng(1)
    shape, points = Shape.from_points(random.random((100000, 8))), random.random((2000000, 8))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        query(shape, points, "gradient", tau=10)
    for thread in threading.enumerate():
        if thread.name == "tauscope":
            thread.join(120)
            assert not thread.is_alive()


def answers(seed):
    options = {"grid": 30 + seed % 3, "tau_cells": 1 + seed % 7}
    return (
        compute(SHARED, "signed", **options)["signed"].sum(),
        query(SHARED, FLOWER / 2, "signed", **options)["signed"].sum(),
        distance_transform_edt(ball(300 + seed, 300)).sum(),
    )


SHARED = Shape.from_curves(FLOWER)


def test_threads_and_forks_share_a_shape():
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(answers, range(40)))
    assert found == [answers(seed) for seed in range(40)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(answers, range(4)) == found[:4]


tap.main(globals())
