"""distance_transform_edt against SciPy's."""
import inspect

import numpy as np
import pytest
from scipy import ndimage

import tap
from tauscope import distance_transform_edt as ours

theirs = ndimage.distance_transform_edt


def test_scipys_own_tests():
    from scipy.ndimage.tests import test_morphology

    class Count:
        passed = 0

        def pytest_runtest_logreport(self, report):
            self.passed += report.when == "call" and report.passed

    calls = []

    def counted(*arguments, **keywords):
        calls.append(1)
        return ours(*arguments, **keywords)

    ndimage.distance_transform_edt, count = counted, Count()
    try:
        status = pytest.main(
            [test_morphology.__file__, "-k", "distance_transform_edt", "-p", "no:terminal",
             "-p", "no:cacheprovider"],
            plugins=[count],
        )
    finally:
        ndimage.distance_transform_edt = theirs
    assert status == 0 and count.passed >= 30 and len(calls) >= count.passed, (status, count.passed)


def test_the_signature_begins_as_scipys():
    mine, its = (list(inspect.signature(call).parameters.values()) for call in (ours, theirs))
    assert [(p.name, p.default) for p in mine[:len(its)]] == [(p.name, p.default) for p in its]


def check_indices(mask, steps, distances, indices):
    assert indices.dtype == np.int32 and not mask[tuple(indices)].any()
    offsets = (indices - np.indices(mask.shape)).reshape(mask.ndim, -1).T * steps
    np.testing.assert_allclose(np.linalg.norm(offsets, axis=1), distances.ravel(), rtol=1e-6)


def test_random_arrays():
    random = np.random.default_rng(15)
    for _ in range(400):
        dim = random.integers(1, 6)
        shape = random.integers(1, [300, 90, 24, 10, 6][dim - 1], dim)
        mask = random.random(shape) > random.choice([0.002, 0.05, 0.5, 0.95])
        mask.flat[random.integers(mask.size)] = False
        steps = [np.ones(dim), np.full(dim, 0.3), 10 ** random.uniform(-2, 2, dim)][
            random.integers(3)
        ]
        dtype = random.choice([np.float32, np.float64])
        expected = theirs(mask, steps)
        distances, indices = ours(mask, steps, return_indices=True, dtype=dtype)
        for found in (distances, ours(mask, steps, dtype=dtype, threads=1)):
            assert found.dtype == dtype
            np.testing.assert_allclose(found, expected, rtol=4 * np.finfo(dtype).eps)
        check_indices(mask, steps, expected, indices)


def test_distances_past_what_a_float_squares_exactly():
    mask = np.ones((9000, 7), bool)
    mask[3, 5] = mask[4, 0] = False
    for turned in (mask, mask.T.copy()):
        np.testing.assert_array_equal(ours(turned), theirs(turned))
        np.testing.assert_allclose(ours(turned, dtype=np.float32), theirs(turned), rtol=2e-7)


def test_any_type_order_and_stride():
    values = np.random.default_rng(1).integers(0, 9, (12, 14, 10))
    arrays = [
        values.astype(code) for code in "? u1 i1 <u2 >i2 u4 >i4 u8 i8 f2 f4 >f8 g c8 O".split()
    ]
    arrays += [values.T, values[::2, ::-1, 1:], values.tolist(), values * 256]
    arrays += [values * np.nan, -values * 0.0, np.broadcast_to(values[0], (3, 14, 10))]
    for array in arrays:
        np.testing.assert_allclose(ours(array, (1, 2, 3)), theirs(array, (1, 2, 3)))


def test_no_zero_no_element_and_no_axis():
    for array in (np.ones((3, 4)), np.ones(5), np.zeros((0, 3)), 1, 0):
        for found, expected in zip(ours(array, 2, True, True), theirs(array, 2, True, True)):
            np.testing.assert_array_equal(found, expected)


def test_output_arrays():
    mask = np.random.default_rng(2).random((20, 30)) > 0.1
    expected = theirs(mask)
    for distances in (np.empty((20, 30)), np.empty((30, 20)).T, np.empty((20, 60))[:, ::2]):
        indices = np.empty((30, 20, 2), np.int32).T
        assert ours(mask, return_indices=True, distances=distances, indices=indices) is None
        np.testing.assert_array_equal(distances, expected)
        check_indices(mask, 1, expected, indices)
    itself = mask.astype(float)
    ours(itself, distances=itself)
    np.testing.assert_array_equal(itself, expected)


tap.main(globals())
