"""What this computer has."""

from __future__ import annotations

import contextlib
import os
from typing import Any

from lzloom._system.process_memory import proc_bytes, proc_field


def usable_processors() -> int:
    """How many this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def available_memory() -> int:
    """The bytes that are free, within a container's limit, or 0 if the system does not tell."""
    free = proc_bytes("/proc/meminfo", "MemAvailable")
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError), open(f"/sys/fs/cgroup/{name}") as file:
            free = min(free, int(file.read()))
    return free


def describe_machine() -> dict[str, Any]:
    """Its name, system, processor, cores and memory."""
    import platform  # noqa: PLC0415 - seldom needed

    return {
        "name": platform.node(),
        "system": f"{platform.system()} {platform.release()}",
        "processor": proc_field("/proc/cpuinfo", "model name") or platform.machine(),
        "cores": os.cpu_count(),
        "memory_bytes": proc_bytes("/proc/meminfo", "MemTotal") or None,
    }
