"""Maps compiled kernels into the process and calls them. Needs llvmlite, but not numba."""

from __future__ import annotations

import ctypes
import functools
import pickle
from collections.abc import Callable
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from lzloom._errors import PluginError
from lzloom._kernels.layout import ENTRY_POINT, EXCEPTION_WORD, FIRST_ARGUMENT_WORD, MachineCode

_EntryPoint = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)  # releases the GIL
_engines: list[object] = []  # each owns the memory of one kernel, for the life of the process


class _RaisedException(ctypes.Structure):
    """The start of numba's record of a `raise` statement."""

    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int32))


@functools.cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_host_cpu_name(), features


def host() -> str:
    """Everything about this machine that machine code depends on."""
    return f"{llvmlite.__version__} {llvm.get_process_triple()} {_processor()}"


def target_machine() -> Any:
    """A new description of this processor for LLVM."""
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(
        cpu=name, features=features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def link(code: MachineCode) -> Callable[[list[int]], Any]:
    """Return a function from the arguments' words to the kernel's result."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    _engines.append(engine)
    entry_point = _EntryPoint(engine.get_function_address(ENTRY_POINT))
    casts = [bool if letter == "b" else int for letter in code.result.lstrip("(")]
    returns_tuple = code.result.startswith("(")

    def call(words: list[int]) -> Any:
        frame: Any = (ctypes.c_int64 * (FIRST_ARGUMENT_WORD + len(words)))()
        frame[FIRST_ARGUMENT_WORD:] = words
        if entry_point(frame):
            raise _exception_at(frame[EXCEPTION_WORD])
        if returns_tuple:
            return tuple([cast(frame[i]) for i, cast in enumerate(casts)])
        return casts[0](frame[0]) if casts else None

    return call


def _exception_at(address: int) -> BaseException:
    if not address:
        return PluginError("a kernel failed without naming an exception")
    record = _RaisedException.from_address(address)
    # The pickle is a constant of the machine code, and as trusted as that code.
    cls, arguments, _place = pickle.loads(ctypes.string_at(record.pickled, record.size))
    exception: BaseException = cls(*arguments or ())
    return exception
