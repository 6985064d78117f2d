"""Distance fields of masks, labels, curves, meshes and points, from NumPy arrays.

Arrays are in NumPy's order. Points, origins, spacings and pixel sizes are x first. Signed distances
are positive inside.

>>> import numpy as np, tauscope
>>> mask = np.zeros((9, 9), bool)
>>> mask[2:7, 2:7] = True
>>> shape = tauscope.Shape.from_mask(mask)
>>> float(tauscope.compute(shape, ["exact-signed"])["exact-signed"][4, 4])
2.5
>>> tauscope.query(shape, [[4, -10]], ["exact-signed"])["exact-signed"].tolist()
[-11.5]
"""
from . import _core
from ._calls import TauscopeWarning
from ._edt import distance_transform_edt
from ._fields import Result, compute, path, query
from ._shape import Shape

__all__ = [
    "Result", "Shape", "TauscopeWarning", "compute", "distance_transform_edt", "path", "query"
]
__version__: str = _core.version()
