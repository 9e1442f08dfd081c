"""The two types that kernels add to numba, through its public interface for extensions.

An `Element` is a scalar, vector or tensor, whose arithmetic is traced. A `Grid` is an array of elements or of numbers.
Unlike numba's own array it has no strides, slices, negative indices or owner, which take long to compile away.
"""

import math
import operator
from collections.abc import Callable
from functools import cache, partial
from types import FunctionType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, make_attribute_wrapper, models, register_model, type_callable

from fembelt.kernels.tracing import VECTOR, Traced, in_all_lanes, vector_of


class Element(types.Type):
    def __init__(self, shape: tuple[int, ...], packed: bool) -> None:
        self.shape, self.packed = shape, packed
        super().__init__(f"{'Packed' if packed else 'Shared'}{shape}")

    @property
    def llvm(self) -> ir.ArrayType:
        return ir.ArrayType(VECTOR if self.packed else ir.DoubleType(), math.prod(self.shape))


class Grid(types.Type):
    def __init__(self, entry: types.Type, indices: int) -> None:
        self.entry, self.indices = entry, indices
        super().__init__(f"Grid({entry}, {indices})")

    def takes(self, index: Any) -> bool:
        parts = getattr(index, "types", [index])  # a tuple has several
        return len(parts) == self.indices and all(types.unliteral(part) == types.int64 for part in parts)


@register_model(Element)
class _ElementModel(models.PrimitiveModel):
    def __init__(self, manager: Any, element: Element) -> None:
        super().__init__(manager, element, element.llvm)


@register_model(Grid)
class _GridModel(models.StructModel):
    def __init__(self, manager: Any, grid: Grid) -> None:
        members = [("data", types.CPointer(grid.entry)), ("shape", types.UniTuple(types.int64, grid.indices))]
        super().__init__(manager, grid, members)


make_attribute_wrapper(Grid, "shape", "shape")
type_callable(len)(lambda _: lambda grid: types.int64 if isinstance(grid, Grid) else None)
lower_builtin(len, Grid)(lambda context, builder, signature, values: builder.extract_value(values[0], (1, 0)))


@type_callable(operator.getitem)
def _type_get(context: Any) -> Any:
    return lambda grid, index: grid.entry if isinstance(grid, Grid) and grid.takes(index) else None


@type_callable(operator.setitem)
def _type_set(context: Any) -> Any:
    return lambda grid, index, entry: (
        types.void if isinstance(grid, Grid) and grid.takes(index) and entry == grid.entry else None
    )


@lower_builtin(operator.getitem, Grid, types.Any)
def _get(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return builder.load(_address(builder, *values))


@lower_builtin(operator.setitem, Grid, types.Any, types.Any)
def _set(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    builder.store(values[2], _address(builder, *values[:2]))
    return context.get_dummy_value()


def _address(builder: ir.IRBuilder, grid: ir.Value, index: ir.Value) -> ir.Value:
    offset = index
    if not isinstance(index.type, ir.IntType):
        offset = builder.extract_value(index, 0)
        for axis in range(1, len(index.type.elements)):
            rows = builder.mul(offset, builder.extract_value(grid, (1, axis)))
            offset = builder.add(rows, builder.extract_value(index, axis))
    return builder.gep(builder.extract_value(grid, 0), [offset], inbounds=True)


def teach(name: Callable[..., Any], formula: Callable[..., Any], arity: int) -> None:
    """Have numba trace `formula` wherever a kernel calls `name` on elements."""
    letters = ", ".join(f"a{number}" for number in range(arity))
    typer = eval(f"lambda {letters}: result_type({letters})", {"result_type": partial(_result_type, formula)})
    type_callable(name)(lambda context: typer)

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        result = formula(*map(partial(_traced, builder), signature.args, values))
        if isinstance(result, tuple):
            return context.make_tuple(builder, signature.return_type, [_element(builder, part) for part in result])
        return _element(builder, result)

    mixed = (Element, Element), (Element, types.Float), (types.Float, Element)
    for kinds in [(types.Any,) * arity] if isinstance(name, FunctionType) else mixed:
        lower_builtin(name, *kinds)(emit)


@cache
def _result_type(formula: Callable[..., Any], *kinds: types.Type) -> types.Type | None:
    """By a trial run, whose instructions are thrown away."""
    elements = [kind for kind in kinds if kind != types.float64]
    if (kinds and not elements) or not all(isinstance(kind, Element) for kind in elements):
        return None
    llvm = [kind.llvm if isinstance(kind, Element) else ir.DoubleType() for kind in kinds]
    trial = ir.Function(ir.Module(), ir.FunctionType(ir.VoidType(), llvm), "trial")
    result = formula(*map(partial(_traced, ir.IRBuilder(trial.append_basic_block())), kinds, trial.args))
    if isinstance(result, tuple):
        return types.Tuple([Element(np.shape(part), True) for part in result])
    return Element(np.shape(result), True)


def _traced(builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> Any:
    if not isinstance(kind, Element):
        return Traced(builder, in_all_lanes(builder, value))
    entries = [builder.extract_value(value, index) for index in range(value.type.count)]
    numbers = [Traced(builder, entry if kind.packed else in_all_lanes(builder, entry)) for entry in entries]
    return np.array(numbers).reshape(kind.shape)[()]


def _element(builder: ir.IRBuilder, numbers: Any) -> ir.Value:
    value = ir.Constant(Element(np.shape(numbers), True).llvm, ir.Undefined)
    for index, number in enumerate(np.ravel(numbers)):
        value = builder.insert_value(value, vector_of(number), index)
    return value


for _name in "add", "sub", "mul", "matmul":
    teach(getattr(operator, _name), getattr(operator, _name), 2)
for _name in "add", "sub":
    teach(getattr(operator, f"i{_name}"), getattr(operator, _name), 2)
