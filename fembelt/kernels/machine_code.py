"""Kernels as object files: made from numba's output, kept in one archive a module, and linked into the process.

Loading them takes LLVM's linker alone, which starts in a tenth of the time that numba does.
"""

import hashlib
import os
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

_ENGINES: list[Any] = []  # each owns the memory that its kernels run in


def of(compiled: Any, name: str) -> bytes:
    """The object file of a `numba.cfunc`, which it exports as `name`. Raises LookupError if that cannot stand alone."""
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == compiled.native_name:
            symbol.name = name
        elif not symbol.is_declaration and not symbol.name.startswith("llvm."):
            symbol.linkage = "internal"
    machine, passes = _machine(), llvm.create_new_module_pass_manager()
    passes.add_ipsccp_pass()  # finds that the kernel cannot raise, which leaves the C function no need of Python
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    for symbol in (*module.functions, *module.global_variables):
        if symbol.is_declaration and not symbol.name.startswith("llvm."):
            raise LookupError(f"{name} needs {symbol.name}")
    return machine.emit_object(module)


def link(code: Mapping[str, bytes]) -> dict[str, int]:
    """The address of each kernel."""
    machine = _machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    _ENGINES.append(engine)
    for content in code.values():
        engine.add_object_file(llvm.ObjectFileRef.from_data(content))
    engine.finalize_object()
    addresses = {name: engine.get_function_address(name) for name in code}
    if not all(addresses.values()):
        raise LookupError("the linker did not find them")
    return addresses


def read(module: str, stamp: bytes) -> dict[str, bytes]:
    """Raises LookupError unless an archive is whole, and has this stamp and processor."""
    for path in _archives(module):
        with suppress(Exception), zipfile.ZipFile(path) as archive:  # damage raises errors of many kinds
            if archive.comment == stamp:
                return {name: archive.read(name) for name in archive.namelist()}
    raise LookupError(module)


def write(module: str, stamp: bytes, code: Mapping[str, bytes]) -> None:
    """To the first folder that takes it. If none does, the next run compiles again."""
    for path in _archives(module):
        scratch = path.with_suffix(f".{os.getpid()}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with zipfile.ZipFile(scratch, "w") as archive:
                archive.comment = stamp
                for name, content in code.items():
                    archive.writestr(name, content)
            scratch.replace(path)
            return
        except OSError:
            with suppress(OSError):
                scratch.unlink()


def _archives(module: str) -> Iterator[Path]:
    """Where numba would keep its own cache. Machines of several kinds may share a folder."""
    name = f"{module}-{_digest(*map(str.encode, _processor()))[:12]}.kernels"
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(folder, name)
        return
    yield _file(module).with_name("__pycache__") / name
    from platformdirs import user_cache_path

    yield user_cache_path("fembelt") / name


def fingerprint(sources: Sequence[str]) -> bytes:
    """Of these modules as they are on disk: the stamp of an archive made from them."""
    return _digest(llvmlite.__version__.encode(), *(_file(module).read_bytes() for module in sources)).encode()


def _file(module: str) -> Path:
    spec = find_spec(module)
    assert spec and spec.origin
    return Path(spec.origin)


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> Any:
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    addressing = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=addressing, codemodel="jitdefault", jit=True)
