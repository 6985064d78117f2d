"""From whatever users pass to arrays that the library can read, with errors that name it."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

# In the order of TsItemType.
ITEM_TYPES = [np.dtype(code) for code in "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split()]


def as_array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name}: It is not a rectangular array.") from error
    return array


def as_real(name: str, value: ArrayLike) -> NDArray[Any]:
    array = as_array(name, value)
    if array.dtype.kind == "O" and value is not None:
        try:
            return array.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name}: It must hold real numbers, not {array.dtype}.")
    return array


def contiguous(array: NDArray[Any], dtype: DTypeLike = None) -> NDArray[Any]:
    """The array itself where that will do."""
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


def with_item_type(array: NDArray[Any]) -> tuple[NDArray[Any], int]:
    """A real array as the library takes it, and its TsItemType."""
    dtype = array.dtype.newbyteorder("=")
    if dtype.kind == "b":
        return contiguous(array).view(np.uint8), 0
    if dtype not in ITEM_TYPES:
        dtype = np.dtype(np.float32 if dtype.itemsize < 4 else np.float64)
    return contiguous(array, dtype), ITEM_TYPES.index(dtype)


def as_rows(name: str, value: ArrayLike, width: int) -> NDArray[np.float64]:
    array = as_real(name, value)
    if array.size == 0:
        array = array.reshape(0, width)
    if array.ndim != 2 or array.shape[1] != width:
        raise ValueError(f"{name}: Its shape must be (n, {width}), not {array.shape}.")
    return contiguous(array, np.float64)


def per_axis(name: str, value: ArrayLike, dim: int) -> NDArray[np.float64]:
    """One finite number for each axis, from as many or from one for all."""
    array = as_real(name, value)
    if array.shape not in ((), (dim,)):
        raise ValueError(f"{name}: It must be one number, or one for each of the {dim} axes.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name}: It must be finite.")
    return np.full(dim, array, np.float64)


def float_type(dtype: DTypeLike) -> np.dtype[Any]:
    try:
        chosen = np.dtype(dtype)
    except TypeError as error:
        raise TypeError(f"dtype: {error}.") from None
    if chosen not in ITEM_TYPES[-2:]:
        raise TypeError(f"dtype: It must be float32 or float64, not {chosen}.")
    return chosen
