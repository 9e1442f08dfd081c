"""The two types that kernels add to numba, through its public interface for extensions.

An `Element` is a scalar, vector or tensor, whose arithmetic is traced. A `Buffer` is an array of elements or numbers.
Unlike numba's own array it has no strides, slices, negative indices or owner, which take long to compile away.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, partial
from types import FunctionType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, make_attribute_wrapper, models, register_model, type_callable

from fembelt.kernels.lanes import LANES
from fembelt.kernels.tracing import DOUBLE, Traced, in_all_lanes, number_type, value_of


class Element(types.Type):
    def __init__(self, shape: tuple[int, ...], lanes: int) -> None:
        self.shape, self.lanes = shape, lanes
        super().__init__(f"Element({shape}, {lanes})")

    @property
    def llvm(self) -> ir.ArrayType:
        return ir.ArrayType(number_type(self.lanes), math.prod(self.shape))


class Buffer(types.Type):
    def __init__(self, entry: types.Type, indices: int) -> None:
        self.entry, self.indices = entry, indices
        super().__init__(f"Buffer({entry}, {indices})")

    def takes(self, index: Any) -> bool:
        parts = getattr(index, "types", [index])  # a tuple has several
        return len(parts) == self.indices and all(types.unliteral(part) == types.int64 for part in parts)


@register_model(Element)
class _ElementModel(models.PrimitiveModel):
    def __init__(self, manager: Any, element: Element) -> None:
        super().__init__(manager, element, element.llvm)


@register_model(Buffer)
class _BufferModel(models.StructModel):
    def __init__(self, manager: Any, buffer: Buffer) -> None:
        members = [("data", types.CPointer(buffer.entry)), ("shape", types.UniTuple(types.int64, buffer.indices))]
        super().__init__(manager, buffer, members)


make_attribute_wrapper(Buffer, "shape", "shape")
type_callable(len)(lambda _: lambda buffer: types.int64 if isinstance(buffer, Buffer) else None)
lower_builtin(len, Buffer)(lambda context, builder, signature, values: builder.extract_value(values[0], (1, 0)))


@type_callable(operator.getitem)
def _type_get(context: Any) -> Any:
    return lambda buffer, index: buffer.entry if isinstance(buffer, Buffer) and buffer.takes(index) else None


@type_callable(operator.setitem)
def _type_set(context: Any) -> Any:
    return lambda buffer, index, entry: (
        types.void if isinstance(buffer, Buffer) and buffer.takes(index) and entry == buffer.entry else None
    )


@lower_builtin(operator.getitem, Buffer, types.Any)
def _get(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return builder.load(_address(builder, *values))


@lower_builtin(operator.setitem, Buffer, types.Any, types.Any)
def _set(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    builder.store(values[2], _address(builder, *values[:2]))
    return context.get_dummy_value()


def _address(builder: ir.IRBuilder, buffer: ir.Value, index: ir.Value) -> ir.Value:
    offset = index
    if not isinstance(index.type, ir.IntType):
        offset = builder.extract_value(index, 0)
        for axis in range(1, len(index.type.elements)):
            rows = builder.mul(offset, builder.extract_value(buffer, (1, axis)))
            offset = builder.add(rows, builder.extract_value(index, axis))
    return builder.gep(builder.extract_value(buffer, 0), [offset], inbounds=True)


def teach(name: Callable[..., Any], formula: Callable[..., Any], arity: int) -> None:
    """Have numba trace `formula` wherever a kernel calls `name` on elements."""
    letters = ", ".join(f"a{number}" for number in range(arity))
    typer = eval(f"lambda {letters}: result_type({letters})", {"result_type": partial(_result_type, formula)})
    type_callable(name)(lambda context: typer)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        result, kind = _trace(formula, builder, signature.args, values), signature.return_type
        if isinstance(result, tuple):
            return context.make_tuple(builder, kind, list(map(partial(_stored, builder), kind, result)))
        return _stored(builder, kind, result)

    mixed = (Element, Element), (Element, types.Float), (types.Float, Element)
    for kinds in [(types.Any,) * arity] if isinstance(name, FunctionType) else mixed:
        lower_builtin(name, *kinds)(emit)


def _lanes(kinds: Sequence[types.Type]) -> int:
    """A formula works on as many points at once as its packed arguments hold, and on one if all are shared."""
    return max((kind.lanes for kind in kinds if isinstance(kind, Element)), default=LANES)


@cache
def _result_type(formula: Callable[..., Any], *kinds: types.Type) -> types.Type | None:
    """By a trial run, whose instructions are thrown away."""
    elements = [kind for kind in kinds if kind != types.float64]
    if (kinds and not elements) or not all(isinstance(kind, Element) for kind in elements):
        return None
    llvm = [kind.llvm if isinstance(kind, Element) else DOUBLE for kind in kinds]
    trial = ir.Function(ir.Module(), ir.FunctionType(ir.VoidType(), llvm), "trial")
    result, lanes = _trace(formula, ir.IRBuilder(trial.append_basic_block()), kinds, trial.args), _lanes(kinds)

    def type_of(part: Any) -> types.Type:
        return Element(np.shape(part), lanes) if lanes or np.shape(part) else types.float64

    return types.BaseTuple.from_types(list(map(type_of, result))) if isinstance(result, tuple) else type_of(result)


def _trace(formula: Callable[..., Any], builder: ir.IRBuilder, kinds: Sequence[types.Type], values: Any) -> Any:
    def number(value: ir.Value) -> Traced:
        lanes = _lanes(kinds)
        return Traced(builder, in_all_lanes(builder, value, lanes) if lanes and value.type == DOUBLE else value)

    def argument(kind: types.Type, value: ir.Value) -> Any:
        if not isinstance(kind, Element):
            return number(value)
        entries = [number(builder.extract_value(value, index)) for index in range(value.type.count)]
        return np.array(entries).reshape(kind.shape)[()]

    return formula(*map(argument, kinds, values))


def _stored(builder: ir.IRBuilder, kind: types.Type, numbers: Any) -> ir.Value:
    if not isinstance(kind, Element):
        return value_of(numbers, 0)
    value = ir.Constant(kind.llvm, ir.Undefined)
    for index, number in enumerate(np.ravel(numbers)):
        value = builder.insert_value(value, value_of(number, kind.lanes), index)
    return value


for _name in "add", "sub", "mul", "matmul":
    teach(getattr(operator, _name), getattr(operator, _name), 2)
for _name in "add", "sub":
    teach(getattr(operator, f"i{_name}"), getattr(operator, _name), 2)
