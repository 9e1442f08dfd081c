"""Compiling a kernel to a C function, through numba's public interface."""

import dis
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fembelt.kernels.lanes import Storage
from fembelt.kernels.numba_types import Buffer, Element, teach
from fembelt.kernels.parameters import Bundle, Parameter


def c_function(function: Callable[..., None], parameters: Bundle, folder: Path | None) -> Any:
    """A `numba.cfunc` of one pointer, to the integers that `parameters.flattener` makes of the kernel's arguments.

    It is taken from numba's cache in `folder`, or else compiled and put there.
    """
    kind = _type_of(parameters)

    @intrinsic
    def unflatten(typing: Any, words: Any) -> Any:
        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            first = builder.bitcast(values[0], ir.IntType(64).as_pointer())
            loads = (builder.load(builder.gep(first, [ir.IntType(64)(place)])) for place in count())
            return _assembled(builder, context.get_value_type(kind), loads)

        return kind(words), emit

    names = "".join(f"a{number}," for number in range(len(parameters.fields)))
    # numba inlines no call with *, so the call is written out. Its cache goes by this function's name and file.
    source = f"def {function.__name__}(words): {names} = unflatten(words); kernel({names})"
    with _configured(CACHE_DIR=str(folder or ""), DISABLE_JIT=False):  # a kernel cannot run as plain Python
        scope = {"__name__": function.__module__, "unflatten": unflatten, "kernel": _compilable(function)}
        exec(compile(source, function.__code__.co_filename, "exec"), scope)
        return numba.cfunc(types.void(types.voidptr), cache=bool(folder), error_model="numpy")(scope[function.__name__])


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """numba's settings for our kernels alone."""
    before = {name: getattr(numba.config, name) for name in settings}
    try:
        for name, value in settings.items():
            setattr(numba.config, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(numba.config, name, value)


def _type_of(parameter: Parameter) -> types.Type:
    if isinstance(parameter, Storage):
        indices, element, lanes, dtype = parameter
        return Buffer(Element(element, lanes) if element or lanes else getattr(types, dtype), indices)
    if isinstance(parameter, Bundle):
        return types.BaseTuple.from_types([_type_of(field) for field in parameter.fields], parameter.kind)
    return types.int64


def _assembled(builder: ir.IRBuilder, kind: ir.Type, words: Iterator[ir.Value]) -> ir.Value:
    """Tuples and buffers are nested structures, whose addresses and integers come in the order of the words."""
    if not isinstance(kind, ir.Aggregate):
        return builder.inttoptr(next(words), kind) if kind.is_pointer else next(words)
    value = ir.Constant(kind, ir.Undefined)
    for place, member in enumerate(kind.elements):
        value = builder.insert_value(value, _assembled(builder, member, words), place)
    return value


@cache
def _compilable(function: Any) -> Any:
    """What stands for a function inside a kernel: a formula is traced, and any other is compiled in line."""
    if getattr(function, "is_formula", False):
        teach(function, function, function.__code__.co_argcount)
        return function
    scope = dict(function.__globals__)
    for name in {step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL"}:
        if isinstance(function.__globals__.get(name), FunctionType):
            scope[name] = _compilable(scope[name])
    return numba.njit(FunctionType(function.__code__, scope), inline="always", error_model="numpy")
