"""A kernel's parameters, as its annotations give them, and its arguments as a list of integers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

import numpy as np

from fembelt.kernels.lanes import Storage, address_of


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


def flattener(bundle: Bundle) -> Flattener:
    """A kernel is called thousands of times, so this is one loop, with what it checks worked out beforehand."""
    plan = [
        (None, field.indices, (*field.element, field.lanes) if field.lanes else field.element, np.dtype(field.dtype))
        if isinstance(field, Storage)
        else (flattener(field) if isinstance(field, Bundle) else _append, 0, (), None)
        for field in bundle.fields
    ]

    def flatten(arguments: Any, flat: list[int]) -> None:
        for (inner, indices, element, dtype), field, argument in zip(plan, bundle.fields, arguments, strict=True):
            if inner:
                inner(argument, flat)
                continue
            shape, address = argument.shape, address_of(argument)
            if shape[indices:] != element or len(shape) < indices or argument.dtype != dtype:
                raise TypeError(f"A kernel expected {field}, not {argument.dtype} of the shape {shape}.")
            if field.lanes and address % (8 * field.lanes):  # type: ignore[union-attr]
                raise TypeError("A kernel's packed arrays must be aligned by fembelt.kernels.lanes.")
            flat += (address, *shape[:indices])

    return flatten


def _append(number: int, flat: list[int]) -> None:
    flat.append(number)
