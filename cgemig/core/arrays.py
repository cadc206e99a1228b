"""Names for the array types, and the one way to add up by group."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Sparse = Any  # a scipy.sparse array


def sum_by(group: Ints, values: Floats, count: int) -> Floats:
    """The values are added up within each of `count` groups."""
    return np.bincount(group, weights=values, minlength=count).astype(np.float64)


def ratio(top: Floats | float, bottom: Floats | float, otherwise: float = 0.0) -> Floats:
    """The result is top / bottom, or `otherwise` where the bottom is zero."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=np.float64)
    np.divide(top, bottom, out=result, where=np.asarray(bottom) != 0)
    return result
