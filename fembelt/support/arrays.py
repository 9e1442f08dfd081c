"""Names for the array types used in annotations, and shifts round a ring."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Points = NDArray[np.complex128]  # in the plane, so that a rotation is a product


def following(values: NDArray[Any]) -> NDArray[Any]:
    """For each row of a ring, the next one. np.roll takes five times as long."""
    return np.concatenate([values[1:], values[:1]])


def preceding(values: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([values[-1:], values[:-1]])
