"""Arrays as kernels see them: several points at a time, one in each lane of the processor's vector registers.

A *packed* array ends in an axis of `LANES`. To a kernel, one of its elements is a whole scalar, vector or tensor at
all those points: `F[p]` of a `Tensors1` is NumPy's `F[p, :, :, :]`. The digit in a type's name counts the indices that
are left to the kernel. A *shared* element has no such axis: it is the same in all lanes, or belongs to a single point.
"""

import ctypes
import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeVar

import numpy as np

from fembelt.support.arrays import Floats, Ints

# As many as a register holds, so that a tensor fits the registers. No result depends on it.
LANES = 8 if {"X86_V4", "AVX512F"} & set(np.show_config("dicts")["SIMD Extensions"].get("found", ())) else 4
ALIGNMENT = 64  # bytes

# glibc gives freed memory back to the system, and pays a page fault for every 4 kB of the next temporary, unless it has
# seen a larger block freed. This one is never touched, and halves the time of an iteration's NumPy.
np.empty(30 << 20, np.uint8)

_address, _first_byte = ctypes.addressof, ctypes.c_char.from_buffer

Function = TypeVar("Function", bound=Callable[..., Any])


class Storage(NamedTuple):
    indices: int
    element: tuple[int, ...] = ()
    lanes: int = 0  # 0 for a shared element
    dtype: str = "float64"


Ints1 = Annotated[Ints, Storage(1, dtype="int64")]
Ints2 = Annotated[Ints, Storage(2, dtype="int64")]
Ints3 = Annotated[Ints, Storage(3, dtype="int64")]
Floats1 = Annotated[Floats, Storage(1)]
Floats2 = Annotated[Floats, Storage(2)]
Floats3 = Annotated[Floats, Storage(3)]
Floats4 = Annotated[Floats, Storage(4)]
Scalars1 = Annotated[Floats, Storage(1, (), LANES)]
Vectors1 = Annotated[Floats, Storage(1, (3,), LANES)]
Vectors2 = Annotated[Floats, Storage(2, (3,), LANES)]
Tensors1 = Annotated[Floats, Storage(1, (3, 3), LANES)]
Tensors2 = Annotated[Floats, Storage(2, (3, 3), LANES)]
Tensors3 = Annotated[Floats, Storage(3, (3, 3), LANES)]
Moduli1 = Annotated[Floats, Storage(1, (3, 3, 3, 3), LANES)]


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
    """Of an array, which must be contiguous; 0 if it is empty."""
    try:
        return _address(_first_byte(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # it is read-only or empty; this way is three times as slow
        if not array.flags.c_contiguous:
            raise TypeError("A kernel's arrays must be contiguous.") from None
        return array.ctypes.data if array.size else 0


def empty(*shape: int, lanes: int = LANES) -> Floats:
    """A packed array, (*shape, lanes), aligned as vector instructions need it."""
    size = math.prod(shape) * lanes
    room = np.empty(size + ALIGNMENT // 8)
    start = -address_of(room) % ALIGNMENT // room.itemsize
    return room[start : start + size].reshape(*shape, lanes)


def zeros(*shape: int, lanes: int = LANES) -> Floats:
    array = empty(*shape, lanes=lanes)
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
