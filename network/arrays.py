"""Array types and helpers that all layers share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def read_only(values: ArrayLike) -> Array:
    """A copy that cannot be written to, and so is safe to show to any agent."""
    array = np.array(values, dtype=float, order="C")
    array.flags.writeable = False
    return array
