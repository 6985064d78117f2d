"""Shapes: geometry, before any grid is chosen."""
from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_real, as_rows, contiguous, per_axis, with_item_type
from ._calls import blaming, interruptibly

QUICK_SIZE = 1 << 14
MOST_DIMENSIONS = 64
LONGEST_AXIS = 1 << 28


class Shape:
    """A mask, label image, set of curves, mesh or set of points. Make one with a `from_` method.

    It is immutable and independent of the arrays that it was made from, and threads may share it.
    """

    _shape: object
    _query: object
    _dim: int
    _y_down: bool
    _summary: str
    _prepared_for: tuple[str, str] | None  # the fields and options of the last query

    def __init__(self) -> None:
        raise TypeError("Make a Shape with Shape.from_mask, from_points or another from_ method.")

    @classmethod
    def _make(
        cls, argument: str, make: Callable[[], object], size: int, dim: int, summary: str
    ) -> Shape:
        shape = cls.__new__(cls)
        with blaming(argument):
            shape._shape = interruptibly(lambda _: make(), size <= QUICK_SIZE)
        shape._query = _core.new_query(shape._shape)
        shape._dim, shape._summary, shape._prepared_for = dim, summary, None
        shape._y_down = argument in ("mask", "labels")
        return shape

    @classmethod
    def _from_image(
        cls, argument: str, image: ArrayLike, pixel_size: ArrayLike | None, origin: ArrayLike | None
    ) -> Shape:
        array = as_real(argument, image)
        dim = array.ndim
        if not 1 <= dim <= 3:
            raise ValueError(f"{argument}: It must have 1 to 3 dimensions, not {dim}.")
        if array.size == 0:
            raise ValueError(f"{argument}: It has no pixels.")
        if array.size > LONGEST_AXIS:
            raise MemoryError(f"{argument}: It has over 2**28 pixels, which is the limit.")
        steps = per_axis("pixel_size", 1 if pixel_size is None else pixel_size, dim)
        if (steps <= 0).any():
            raise ValueError("pixel_size: It must be above 0.")
        first = per_axis("origin", 0 if origin is None else origin, dim)
        pixels, item_type = with_item_type(array)
        return cls._make(
            argument,
            lambda: _core.new_image(
                dim, (*array.shape[::-1], 1, 1)[:3], (*first, 0, 0)[:3], (*steps, 1, 1)[:3],
                pixels, item_type, argument == "labels",
            ),
            array.size, dim, f"{argument} of shape {array.shape}",
        )

    @classmethod
    def from_mask(
        cls, mask: ArrayLike, pixel_size: ArrayLike | None = None, origin: ArrayLike | None = None
    ) -> Shape:
        """An image or stack whose non-zero pixels are inside.

        `mask[j, i]` is centred on `origin + (i, j) * pixel_size`. Beyond the border is outside,
        unless a call says `border="open"`.

        >>> import tauscope
        >>> tauscope.Shape.from_mask([[0, 1, 1], [0, 1, 0]], pixel_size=(0.5, 2))
        <tauscope.Shape: mask of shape (2, 3)>
        """
        return cls._from_image("mask", mask, pixel_size, origin)

    @classmethod
    def from_labels(
        cls, labels: ArrayLike, pixel_size: ArrayLike | None = None, origin: ArrayLike | None = None
    ) -> Shape:
        """A label image: whole numbers up to 2**32 - 1, with 0 for the background.

        Calls merge the labels unless they say `labels="separate"`, or choose some: `labels=[2, 5]`.

        >>> import tauscope
        >>> shape = tauscope.Shape.from_labels([[7, 7, 0, 0, 0, 9]] * 2)
        >>> tauscope.compute(shape, "nearest-label", labels="separate")["nearest-label"][0, ::2]
        array([7, 7, 9], dtype=uint32)
        """
        return cls._from_image("labels", labels, pixel_size, origin)

    @classmethod
    def from_points(cls, points: ArrayLike, normals: ArrayLike | None = None) -> Shape:
        """Loose points, n × d, in up to 64 dimensions. Above three, only `query` takes them.

        They have no inside, unless they are in 3D and have `normals`.

        >>> import numpy as np, tauscope
        >>> tauscope.Shape.from_points(np.eye(7)).dim
        7
        """
        array = as_real("points", points)
        dim = array.shape[1] if array.ndim == 2 else 1
        if array.ndim not in (1, 2) or not 1 <= dim <= MOST_DIMENSIONS:
            raise ValueError(
                f"points: Its shape must be (n, d), with d from 1 to 64, not {array.shape}."
            )
        rows = contiguous(array, np.float64)
        arrows = np.empty(0) if normals is None else as_rows("normals", normals, 3)
        if normals is not None and (arrows.shape != rows.shape or not np.isfinite(arrows).all()):
            raise ValueError("normals: There must be one finite normal for each point, in 3D.")
        return cls._make(
            "points", lambda: _core.new_points(dim, rows, arrows), rows.size, dim,
            f"{len(rows)} points in {dim}D",
        )

    @classmethod
    def from_curves(cls, curves: Iterable[ArrayLike]) -> Shape:
        """Closed curves in the plane: a list of n × 2 arrays, or one such array.

        Anticlockwise winds +1, and a clockwise curve inside another cuts a hole.

        >>> import tauscope
        >>> square = tauscope.Shape.from_curves([[(0, 0), (4, 0), (4, 4), (0, 4)]])
        >>> tauscope.query(square, [(1, 2), (7, 8)], "exact-signed")["exact-signed"].tolist()
        [1.0, -5.0]
        """
        if not isinstance(curves, Iterable) or getattr(curves, "ndim", 1) == 0:
            raise TypeError("curves: It must be a list of n × 2 arrays.")
        arrays = [as_real("curves", curve) for curve in curves]
        if arrays and all(array.shape == (2,) for array in arrays):
            arrays = [np.array(arrays)]
        arrays = [as_rows("curves", array, 2) for array in arrays]
        xy = np.concatenate(arrays) if arrays else np.empty((0, 2))
        counts = np.array([len(array) for array in arrays], np.uintp)
        return cls._make(
            "curves", lambda: _core.new_curves(xy, counts), xy.size, 2, f"{len(arrays)} curves"
        )

    @classmethod
    def from_mesh(cls, vertices: ArrayLike, triangles: ArrayLike) -> Shape:
        """A mesh: n × 3 vertices, and m × 3 indices into them, in any orientation.

        >>> import tauscope
        >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
        >>> solid = tauscope.Shape.from_mesh(corners, [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])
        >>> tauscope.query(solid, [(0.25, 0.25, -2)], "exact-signed")["exact-signed"].tolist()
        [-2.0]
        """
        corners = as_rows("vertices", vertices, 3)
        if not np.isfinite(corners).all():
            raise ValueError("vertices: A coordinate is NaN or infinite.")
        faces = as_real("triangles", triangles)
        if faces.ndim != 2 or faces.shape[1] != 3 or not len(faces):
            raise ValueError(f"triangles: Its shape must be (m, 3), with m > 0, not {faces.shape}.")
        is_whole = faces.dtype.kind != "f" or (faces == np.floor(faces)).all()
        if not is_whole or faces.min() < 0 or faces.max() >= len(corners):
            raise ValueError(
                f"triangles: The indices must be whole numbers from 0 to {len(corners) - 1}."
            )
        indices = contiguous(faces, np.uint32)
        return cls._make(
            "vertices and triangles", lambda: _core.new_mesh(corners, indices), indices.size, 3,
            f"{len(indices)} triangles",
        )

    @property
    def dim(self) -> int:
        """The number of coordinates in a point."""
        return self._dim

    def __repr__(self) -> str:
        return f"<tauscope.Shape: {self._summary}>"
