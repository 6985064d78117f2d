"""Fields of a shape, on a grid or at points."""
from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import ITEM_TYPES, as_real, contiguous, float_type
from ._calls import blaming, field_names, interruptibly, reworded, spell_options, warn
from ._picture import draw
from ._shape import Shape

QUICK_POINTS = 8


class Result(Mapping[str, "NDArray[Any]"]):
    """Fields by name, on one grid.

    `result[name][k, j, i]` is the value at `origin + (i, j, k) * spacing`. In a notebook, a result
    shows its fields side by side, and of a volume the middle slice.
    """

    origin: tuple[float, ...]
    spacing: tuple[float, ...]

    def __init__(
        self,
        fields: dict[str, NDArray[Any]],
        origin: tuple[float, ...],
        spacing: tuple[float, ...],
        y_down: bool = False,
    ) -> None:
        self._fields, self._y_down = fields, y_down
        self.origin, self.spacing = origin, spacing

    @property
    def shape(self) -> tuple[int, ...]:
        """That of each array."""
        return next(iter(self._fields.values())).shape

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"<tauscope.Result: {', '.join(self)} of shape {self.shape}>"

    def _repr_png_(self) -> bytes:
        return draw(list(self.values()), self.spacing, self._y_down)


def _check_shape(shape: object) -> None:
    if not isinstance(shape, Shape):
        raise TypeError(
            f"shape: It must be a Shape, such as Shape.from_mask(…), not {type(shape).__name__}."
        )


def _item_type(name: str, floats: np.dtype[Any]) -> np.dtype[Any]:
    natural = ITEM_TYPES[_core.field_type(name)]
    return floats if natural.kind == "f" else natural


def _speed_arguments(speed: ArrayLike | None) -> tuple[int, tuple[int, ...], NDArray[Any] | bytes]:
    if speed is None:
        return 0, (1, 1, 1), b""
    array = as_real("speed", speed)
    if not 1 <= array.ndim <= 3 or not 0 < array.size < 2**31:
        raise ValueError(f"speed: It must have the grid's shape, not {array.shape}.")
    return array.ndim, (*array.shape[::-1], 1, 1)[:3], contiguous(array, np.float64)


def compute(
    shape: Shape,
    fields: str | Iterable[str],
    *,
    dtype: DTypeLike = None,
    speed: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """Fields on a grid, as `tauscope-cli compute` gives them.

    Args:
        shape: What to measure from.
        fields: Names such as "signed", "exact-signed", "smooth-signed", "grad-x" or "thickness".
        dtype: float64, the default, or float32. Masks are uint8 and labels uint32.
        speed: For the geodesics, an array of the grid's shape, where 0 is a wall.
        **options: Those of the command line, with `_` for `-`: tau, tau_cells, precision, grid,
            spacing, bounds, margin, sources, outline, border, labels, negative_inside, pruning,
            threads, engine and cpu. `from_` is the geodesics' start, or a list of starts.

    >>> import tauscope
    >>> square = tauscope.Shape.from_curves([[(0, 0), (8, 0), (8, 8), (0, 8)]])
    >>> result = tauscope.compute(square, ["signed", "inside"], tau=0.01, spacing=1, margin=0.25)
    >>> result.shape, result.origin, result.spacing
    ((13, 13), (-2.0, -2.0), (1.0, 1.0))
    >>> round(float(result["signed"][6, 6]), 1)
    4.0
    """
    _check_shape(shape)
    names, floats, words = field_names(fields), float_type(dtype), spell_options(options)
    speeds = _speed_arguments(speed)

    def work(token: bytearray) -> tuple[Result, str]:
        computed = _core.compute(shape._shape, ",".join(names), words, *speeds, token)
        dim, size, origin, spacing = _core.result_grid(computed)
        arrays = {name: np.empty(size[:dim][::-1], _item_type(name, floats)) for name in names}
        for name, array in arrays.items():
            _core.copy_field(computed, name, ITEM_TYPES.index(array.dtype), array)
        result = Result(arrays, origin[:dim], spacing[:dim], shape._y_down)
        return result, _core.result_warnings(computed)

    with blaming(None):
        result, notices = interruptibly(work)
    warn(notices)
    return result


def path(
    shape: Shape,
    from_: ArrayLike,
    to: ArrayLike,
    *,
    field: str = "geodesic",
    speed: ArrayLike | None = None,
    **options: Any,
) -> NDArray[np.float64]:
    """A path that stays inside, in rows of x, y[, z], the length so far and the clearance.

    Args:
        shape: Where one may travel.
        from_: The start, or a list of starts, of which the best is taken.
        to: The goal.
        field: "geodesic", where a larger τ keeps farther from the walls, or "exact-geodesic".
        speed, **options: As for `compute`.

    >>> import numpy as np, tauscope
    >>> room = tauscope.Shape.from_mask(np.ones((20, 30)))
    >>> rows = tauscope.path(room, (5, 5), (17, 14), field="exact-geodesic")
    >>> np.round(rows[-1], 1).tolist()
    [17.0, 14.0, 15.0, 5.5]
    """
    _check_shape(shape)
    if field not in ("geodesic", "exact-geodesic"):
        raise ValueError(f'field: It must be "geodesic" or "exact-geodesic", not {field!r}.')
    goal = as_real("to", to)
    if goal.shape != (shape._dim,) or not np.isfinite(goal).all():
        raise ValueError(f"to: It must be one point of {shape._dim} finite coordinates.")
    words = spell_options({**options, "from_": as_real("from_", from_)})
    speeds = _speed_arguments(speed)

    def work(token: bytearray) -> tuple[bytearray, str]:
        computed = _core.compute(shape._shape, field, words, *speeds, token)
        rows = _core.find_path(computed, field, (*map(float, goal), 0.0, 0.0)[:3])
        return rows, _core.result_warnings(computed)

    with blaming(None):
        rows, notices = interruptibly(work)
    warn(notices)
    return np.frombuffer(rows).reshape(-1, shape._dim + 2)


def query(
    shape: Shape,
    points: ArrayLike,
    fields: str | Iterable[str],
    *,
    dtype: DTypeLike = None,
    **options: Any,
) -> dict[str, NDArray[Any]]:
    """Fields at any points, straight from the sources and the outline, with no interpolation.

    The shape keeps its search structures, so later calls with the same grid options are quick.

    Args:
        shape: What to measure from.
        points: n × d, x first. Any shape that ends in d will do; the values keep the rest of it.
        fields: Any that does not need a grid, and "gradient", which is n × d. Above three
            dimensions there are "distance", "exact" and "gradient".
        dtype: float64, the default, or float32. Masks are uint8 and labels uint32.
        **options: As for `compute`. The grid's options still decide the sources and the size of a
            cell. Above three dimensions there is no cell, so give `tau`.

    >>> import numpy as np, tauscope
    >>> shape = tauscope.Shape.from_points([[0, 0, 0, 0], [-9, -9, -9, -9]])
    >>> values = tauscope.query(shape, [[3, 0, 0, 4]], ["exact", "gradient"], tau=0.1)
    >>> values["exact"].tolist(), np.round(values["gradient"], 3).tolist()
    ([5.0], [[0.6, 0.0, 0.0, 0.8]])
    """
    _check_shape(shape)
    names, words, dim = field_names(fields), spell_options(options), shape._dim
    floats = float_type(dtype)
    array = as_real("points", points)
    if array.ndim == 1 and (dim == 1 or array.size == 0):
        array = array.reshape(-1, dim)
    if array.shape[-1:] != (dim,):
        raise ValueError(f"points: Its shape must be (n, {dim}), not {array.shape}.")
    rows = contiguous(array, np.float64)
    count, layout = rows.size // dim, array.shape[:-1] or (1,)

    values = np.empty((len(names) + (dim - 1) * ("gradient" in names), count))
    call = (",".join(names), words)
    try:
        notices = interruptibly(
            lambda token: _core.query(shape._query, *call, rows, values, token),
            count <= QUICK_POINTS and shape._prepared_for == call,
        )
    except (ValueError, MemoryError) as error:
        raise reworded(error, "points" if str(error).startswith("Point ") else None) from None
    shape._prepared_for = call
    warn(notices)

    found, column = {}, 0
    for name in names:
        if name == "gradient":
            found[name] = contiguous(values[column:column + dim].T, floats).reshape(*layout, dim)
            column += dim
        else:
            item_type = _item_type(name, floats)
            found[name] = values[column].astype(item_type, copy=False).reshape(layout)
            column += 1
    return found
