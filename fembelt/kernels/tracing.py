"""Turning a formula into instructions, by running it on NumPy arrays of `Traced` numbers.

Operations are emitted in the order written. The only liberties are that a product and the sum that it enters round
once, and that terms with a constant factor of 0 are left out.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

DOUBLE = ir.DoubleType()
_INDEX = ir.IntType(32)


def number_type(lanes: int) -> ir.Type:
    return ir.VectorType(DOUBLE, lanes) if lanes else DOUBLE


def lanes_of(value: ir.Value) -> int:
    return value.type.count if isinstance(value.type, ir.VectorType) else 0


def value_of(number: Any, lanes: int) -> ir.Value:
    if isinstance(number, Traced):
        return number.value
    return ir.Constant(number_type(lanes), [float(number)] * lanes if lanes else float(number))


def in_all_lanes(builder: ir.IRBuilder, scalar: ir.Value, lanes: int) -> ir.Value:
    first = builder.insert_element(ir.Constant(number_type(lanes), ir.Undefined), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, lanes), None))


def _between_numbers(operation: Callable[["Traced", Any], Any]) -> Callable[["Traced", Any], Any]:
    """Leave an array to NumPy, which comes back with each of its entries."""
    return lambda self, other: operation(self, other) if isinstance(other, Traced | int | float) else NotImplemented


class Traced:
    """A number, or one in each lane. A product waits, as its `factors`, to see whether it is added to something."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value = None, factors: tuple[ir.Value, ...] = ()) -> None:
        self.builder, self._value, self.factors = builder, value, factors

    @property
    def value(self) -> ir.Value:
        if self._value is None:
            self._value = self.builder.fmul(*self.factors)
        return self._value

    def _like(self, number: Any) -> ir.Value:
        return value_of(number, lanes_of(self._value or self.factors[0]))

    def _sum(self, other: Any) -> Any:
        if other == 0:
            return self
        if getattr(other, "factors", ()):
            return self._call("fmuladd", *other.factors, self.value)
        if self.factors:
            return self._call("fmuladd", *self.factors, self._like(other))
        return Traced(self.builder, self.builder.fadd(self.value, self._like(other)))

    def _product(self, other: Any) -> Any:
        if other == 0:
            return 0.0
        return self if other == 1 else Traced(self.builder, factors=(self.value, self._like(other)))

    def _quotient(self, above: Any, below: Any) -> "Traced":
        return Traced(self.builder, self.builder.fdiv(self._like(above), self._like(below)))

    __add__ = __radd__ = _between_numbers(_sum)
    __mul__ = __rmul__ = _between_numbers(_product)
    __sub__ = _between_numbers(lambda self, other: self + -other)
    __rsub__ = _between_numbers(lambda self, other: -self + other)
    __truediv__ = _between_numbers(lambda self, other: self._quotient(self, other))
    __rtruediv__ = _between_numbers(lambda self, other: self._quotient(other, self))

    def __neg__(self) -> "Traced":
        if self.factors:
            return Traced(self.builder, factors=(self.builder.fneg(self.factors[0]), self.factors[1]))
        return Traced(self.builder, self.builder.fneg(self.value))

    def __abs__(self) -> "Traced":
        return self._call("fabs", self.value)

    def sqrt(self) -> "Traced":
        return self._call("sqrt", self.value)

    def __gt__(self, other: Any) -> "Traced":
        return Traced(self.builder, self.builder.fcmp_ordered(">", self.value, self._like(other)))

    def __lt__(self, other: Any) -> "Traced":
        return Traced(self.builder, self.builder.fcmp_ordered("<", self.value, self._like(other)))

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value, which differs from lane to lane: use `choose`")

    def select(self, if_true: Any, if_false: Any) -> "Traced":
        return Traced(self.builder, self.builder.select(self.value, self._like(if_true), self._like(if_false)))

    def in_lane(self, lane: int) -> "Traced":
        number = self.builder.extract_element(self.value, _INDEX(lane))
        return Traced(self.builder, in_all_lanes(self.builder, number, lanes_of(self.value)))

    def with_lane(self, lane: int, number: float) -> "Traced":
        return Traced(self.builder, self.builder.insert_element(self.value, DOUBLE(number), _INDEX(lane)))

    def _call(self, instruction: str, *operands: ir.Value) -> "Traced":
        module, kind, lanes = self.builder.module, operands[0].type, lanes_of(operands[0])
        name = f"llvm.{instruction}.{f'v{lanes}' if lanes else ''}f64"
        if name not in module.globals:
            ir.Function(module, ir.FunctionType(kind, [kind] * len(operands)), name)
        return Traced(self.builder, self.builder.call(module.globals[name], operands))
