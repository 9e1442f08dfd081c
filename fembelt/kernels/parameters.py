"""A kernel's parameters, as its annotations give them, and its arguments as a list of integers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

import numpy as np

from fembelt.kernels.lanes import ALIGNMENT, LANES, Storage, address_of


@dataclass(frozen=True)
class Bundle:
    """A tuple, named or not."""

    kind: type
    fields: list["Parameter"]


Parameter = Storage | Bundle | type  # the type is int or bool
Flattener = Callable[[Any, list[int]], None]  # appends an argument: an array as its address and extents


def parameters_of(annotated: Any) -> Bundle:
    """Of a function, or of a named tuple."""
    hints = [hint for name, hint in annotated.__annotations__.items() if name != "return"]
    return Bundle(annotated if isinstance(annotated, type) else tuple, list(map(_parameter, hints)))


def _parameter(hint: Any) -> Parameter:
    if get_origin(hint) is Annotated:
        return get_args(hint)[1]
    if get_origin(hint) is tuple:
        return Bundle(tuple, [_parameter(part) for part in get_args(hint)])
    if hint in (int, bool):
        return hint
    if hasattr(hint, "_fields"):
        return parameters_of(hint)
    raise TypeError(f"A kernel takes integers, the arrays of fembelt.kernels.lanes and tuples of them, not {hint}.")


def flattener(parameter: Parameter) -> Flattener:
    if isinstance(parameter, Storage):
        return _array_flattener(parameter)
    if not isinstance(parameter, Bundle):
        return lambda number, flat: flat.append(number)
    fields = [flattener(field) for field in parameter.fields]

    def flatten(record: Any, flat: list[int]) -> None:
        for field, value in zip(fields, record, strict=True):
            field(value, flat)

    return flatten


def _array_flattener(storage: Storage) -> Flattener:
    indices, dtype = storage.indices, np.dtype(storage.dtype)
    element, alignment = ((*storage.element, LANES), ALIGNMENT) if storage.packed else (storage.element, 1)

    def flatten(array: Any, flat: list[int]) -> None:
        shape = array.shape
        if len(shape) < indices or shape[indices:] != element or array.dtype != dtype:
            raise TypeError(f"A kernel expected {storage}, not {array.dtype} of the shape {shape}.")
        if not array.flags.c_contiguous or (address := address_of(array)) % alignment:
            raise TypeError("A kernel's arrays must be contiguous, and packed ones aligned by fembelt.kernels.lanes.")
        flat.append(address)
        flat += shape[:indices]

    return flatten
