"""What the system tells about itself and its processes."""

from __future__ import annotations

import contextlib
import functools
import glob
import importlib.metadata
import os
import platform
from typing import Any


@functools.cache
def versions() -> dict[str, str]:
    """Of everything that a measurement depends on."""
    packages = ("lzloom", "numba", "llvmlite", "numpy", "pydivsufsort")
    found = {name: importlib.metadata.version(name) for name in packages}
    return found | {"python": platform.python_version()}


@functools.cache
def machine() -> dict[str, Any]:
    """This computer."""
    memory = _field("/proc/meminfo", "MemTotal")
    return {
        "name": platform.node(),
        "system": f"{platform.system()} {platform.release()}",
        "processor": _field("/proc/cpuinfo", "model name") or platform.machine(),
        "cores": os.cpu_count(),
        "memory_bytes": _bytes(memory) or None,
    }


def memory_of(pid: int, figure: str) -> int:
    """`VmRSS` or `VmHWM` of a process on Linux, and otherwise 0."""
    return _bytes(_field(f"/proc/{pid}/status", figure))


def resident_memory(pid: int) -> int:
    """Of a process and of all that it has started."""
    children = []
    for path in glob.glob(f"/proc/{pid}/task/*/children"):
        with contextlib.suppress(OSError), open(path) as file:
            children += file.read().split()
    return memory_of(pid, "VmRSS") + sum(resident_memory(int(child)) for child in children)


def _field(path: str, name: str) -> str:
    with contextlib.suppress(OSError, StopIteration), open(path, errors="replace") as file:
        return next(line for line in file if line.startswith(name)).partition(":")[2].strip()
    return ""


def _bytes(kibibytes: str) -> int:
    return 1024 * int(kibibytes.split()[0]) if kibibytes else 0
