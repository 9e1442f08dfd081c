"""Arrays as kernels see them: eight points at a time, one in each lane of the processor's vector registers.

A *packed* array ends in an axis of `LANES`. To a kernel, one of its elements is a whole scalar, vector or tensor at
eight points: `F[p]` of a `Tensors1` is NumPy's `F[p, :, :, :]`. The digit in a type's name counts the indices that are
left to the kernel. A *shared* element has no such axis, and is the same in all lanes.
"""

import ctypes
import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeVar

import numpy as np

from fembelt.support.arrays import Floats, Ints

LANES = 8
ALIGNMENT = 8 * LANES  # bytes

# glibc gives freed memory back to the system, and pays a page fault for every 4 kB of the next temporary, unless it has
# seen a larger block freed. This one is never touched, and halves the time of an iteration's NumPy.
np.empty(30 << 20, np.uint8)

Function = TypeVar("Function", bound=Callable[..., Any])


class Storage(NamedTuple):
    indices: int
    element: tuple[int, ...] = ()
    packed: bool = False
    dtype: str = "float64"


Ints1 = Annotated[Ints, Storage(1, dtype="int64")]
Ints2 = Annotated[Ints, Storage(2, dtype="int64")]
Ints3 = Annotated[Ints, Storage(3, dtype="int64")]
Floats1 = Annotated[Floats, Storage(1)]
Floats2 = Annotated[Floats, Storage(2)]
Floats3 = Annotated[Floats, Storage(3)]
Floats4 = Annotated[Floats, Storage(4)]
Scalars1 = Annotated[Floats, Storage(1, (), True)]
Scalars2 = Annotated[Floats, Storage(2, (), True)]
Vectors1 = Annotated[Floats, Storage(1, (3,), True)]
Vectors2 = Annotated[Floats, Storage(2, (3,), True)]
Tensors1 = Annotated[Floats, Storage(1, (3, 3), True)]
Tensors2 = Annotated[Floats, Storage(2, (3, 3), True)]
Tensors3 = Annotated[Floats, Storage(3, (3, 3), True)]
Moduli1 = Annotated[Floats, Storage(1, (3, 3, 3, 3), True)]
Moduli2 = Annotated[Floats, Storage(2, (3, 3, 3, 3), True)]


def formula(function: Function) -> Function:
    """Mark NumPy algebra on the elements of one point, for kernels to call. It may not branch on their values."""
    function.is_formula = True  # type: ignore[attr-defined]
    return function


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    """In a formula: one of two scalars, lane by lane."""
    return condition.select(if_true, if_false)


def in_lane(scalar: Any, lane: int) -> Any:
    """In a formula: the number that one lane holds, in all of them."""
    return scalar.in_lane(lane)


def with_lane(scalar: Any, lane: int, number: float) -> Any:
    """In a formula: a scalar with the number in one lane replaced."""
    return scalar.with_lane(lane, number)


def address_of(array: Floats | Ints) -> int:
    """Of a contiguous array; 0 if it is empty."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # it is read-only or empty; this way is three times as slow
        return array.ctypes.data if array.size else 0


def empty(*shape: int) -> Floats:
    """A packed array, (*shape, LANES), aligned as vector instructions need it."""
    size = math.prod(shape) * LANES
    room = np.empty(size + LANES)
    start = -address_of(room) % ALIGNMENT // room.itemsize
    return room[start : start + size].reshape(*shape, LANES)


def zeros(*shape: int) -> Floats:
    array = empty(*shape)
    array.fill(0.0)
    return array


def pack(values: Floats) -> Floats:
    """From (..., points) to (packs, ..., LANES). Spare lanes repeat the last point, so that they stay admissible."""
    *shape, points = values.shape
    whole, rest = divmod(points, LANES)
    packed = empty(whole + bool(rest), *shape)
    packed[:whole] = values[..., : points - rest].reshape(*shape, whole, LANES).transpose(-2, *range(len(shape)), -1)
    if rest:
        packed[whole] = values[..., np.minimum(np.arange(LANES) - rest, -1)]
    return packed


def unpack(packed: Floats, points: int | None = None) -> Floats:
    """From (packs, ..., LANES) to (..., points)."""
    by_point = packed.transpose(*range(1, packed.ndim - 1), 0, -1)
    return by_point.reshape(*packed.shape[1:-1], len(packed) * LANES)[..., :points]
