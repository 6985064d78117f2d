"""SciPy's distance_transform_edt."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import ITEM_TYPES, as_array, float_type, per_axis, with_item_type
from ._calls import blaming, interruptibly, spell_options

QUICK_SIZE = 1 << 20
FLOAT32_WHOLE = 1 << 24


class _WrongValue(ValueError, RuntimeError):
    """SciPy raises RuntimeError where other code raises ValueError."""


class _WrongType(TypeError, RuntimeError):
    """Likewise."""


def _check_output(
    name: str, array: object, wanted: bool, shape: tuple[int, ...], dtypes: list[np.dtype[Any]]
) -> None:
    if array is None:
        return
    if not wanted:
        raise _WrongValue(f"return_{name} must be True if {name} is supplied.")
    if not isinstance(array, np.ndarray) or array.dtype.newbyteorder("=") not in dtypes:
        raise _WrongType(f"{name}: It must be an array of {' or '.join(map(str, dtypes))}.")
    if array.shape != shape:
        raise _WrongValue(f"{name}: Its shape must be {shape}, not {array.shape}.")
    if not array.flags.writeable:
        raise _WrongValue(f"{name}: It is read-only.")


def _workspace(
    given: NDArray[Any] | None, shape: tuple[int, ...], dtype: np.dtype[Any], *others: NDArray[Any]
) -> NDArray[Any]:
    """The caller's own array, if the library can write straight into it."""
    if given is not None and given.dtype == dtype and given.flags.carray:
        if not any(np.may_share_memory(given, other) for other in others):
            return given
    return np.empty(shape, dtype)


def _measure_from_outside(
    steps: NDArray[np.float64], distances: NDArray[Any], indices: NDArray[Any] | None
) -> None:
    """With no zero anywhere, SciPy measures to the index (-1, 0, …)."""
    distances[...] = 0
    for axis, places in enumerate(np.indices(distances.shape, sparse=True)):
        distances += ((places + (axis == 0)) * steps[axis]) ** 2
    np.sqrt(distances, out=distances)
    if indices is not None:
        indices[0], indices[1:] = -1, 0


def distance_transform_edt(
    input: ArrayLike,
    sampling: ArrayLike | None = None,
    return_distances: bool = True,
    return_indices: bool = False,
    distances: NDArray[Any] | None = None,
    indices: NDArray[Any] | None = None,
    *,
    dtype: DTypeLike = None,
    threads: int | None = None,
) -> Any:
    """The exact Euclidean distance from each element to the nearest one that is zero.

    It has the arguments and results of `scipy.ndimage.distance_transform_edt`, in any number of
    dimensions. Where several zeros are equally near, the indices may name another of them.

    Args:
        input: Anything that converts to an array. Each element counts as true or false.
        sampling: The step along each axis, in the array's order, or one step for all.
        return_distances: Whether to find the distances.
        return_indices: Whether to find the indices of each nearest zero, as int32, axis first.
        distances: An array to fill, instead of returning one.
        indices: Likewise.
        dtype: float64, the default, or float32, which takes half the memory.
        threads: How many to use; all cores by default.

    Returns:
        The distances, the indices, a tuple of both, or None if all went into given arrays.

    >>> import numpy as np, tauscope
    >>> tauscope.distance_transform_edt([[1, 1, 1], [1, 1, 0]], sampling=(3, 2))[:, 0].tolist()
    [5.0, 4.0]
    >>> distances, indices = tauscope.distance_transform_edt(
    ...     [1, 0, 1, 1], return_indices=True, dtype=np.float32)
    >>> distances.dtype.name, indices.tolist()
    ('float32', [[1, 1, 1, 1]])
    """
    if not (return_distances or return_indices):
        raise _WrongValue("At least one of return_distances and return_indices must be True.")
    pixels = np.atleast_1d(as_array("input", input))
    shape, index_shape = pixels.shape, (pixels.ndim, *pixels.shape)
    chosen = float_type(dtype)
    _check_output("distances", distances, return_distances, shape, [chosen])
    _check_output("indices", indices, return_indices, index_shape, [np.dtype(np.int32)])
    try:
        steps = per_axis("sampling", 1 if sampling is None else sampling, pixels.ndim)
    except ValueError as error:
        raise _WrongValue(*error.args) from None
    options = spell_options({"threads": threads})

    # Fortran's order is C's with the axes reversed.
    turned = pixels.flags.fnc and distances is None and not return_indices
    if turned:
        pixels = pixels.T
    if pixels.dtype.kind not in "biuf" or pixels.itemsize > 8 or not pixels.flags.c_contiguous:
        with blaming("input"):
            pixels = pixels.astype(bool, order="C")
    pixels, pixel_type = with_item_type(pixels)

    working = np.dtype(np.float64) if return_indices and max(shape) > FLOAT32_WHOLE else chosen
    found = _workspace(distances, pixels.shape, working, pixels)
    nearest = None
    if return_indices:
        nearest = _workspace(indices, index_shape, np.dtype(np.int32), pixels, found)
    with blaming(None):
        interruptibly(
            lambda token: _core.distance_transform(
                np.array(pixels.shape, np.uintp), steps[::-1].copy() if turned else steps,
                pixels, pixel_type, found, ITEM_TYPES.index(working),
                bytearray() if nearest is None else nearest, options, token,
            ),
            pixels.size <= QUICK_SIZE,
        )
    result = found.T if turned else found
    if result.size and np.isinf(result.flat[0]) and pixels.all():
        _measure_from_outside(steps, result, nearest)

    returned = []
    for wanted, given, made in (
        (return_distances, distances, result.astype(chosen, copy=False)),
        (return_indices, indices, nearest),
    ):
        if wanted and given is None:
            returned.append(made)
        elif given is not None and given is not made:
            given[...] = made
    return tuple(returned) if len(returned) == 2 else returned[0] if returned else None
