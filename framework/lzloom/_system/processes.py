"""Starting other processes, waiting for them, and ending them with all that they have started."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any

from lzloom._system.process_memory import memory_of, peak_in, peak_memory

_POLL_SECONDS = 0.002
_LEAVING_SECONDS = 2
_awaited: set[subprocess.Popen[bytes]] = set()


def forking_context() -> Any:
    """A context of `multiprocessing` that forks where that is safe, and otherwise spawns."""
    return multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def start_group(command: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
    """Start a process that the terminal's Ctrl-C does not reach.

    Its standard input is a pipe. When that ends, the process must call `kill_own_group`.
    """
    if hasattr(os, "killpg"):
        options["start_new_session"] = True
    else:
        options["creationflags"] = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    return subprocess.Popen(command, stdin=subprocess.PIPE, **options)


def kill_group(leader: subprocess.Popen[bytes]) -> None:
    """End what `start_group` began. Without groups, only the leader knows what it has started."""
    assert leader.stdin
    with contextlib.closing(leader.stdin):
        if hasattr(os, "killpg"):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(leader.pid, signal.SIGKILL)
        else:
            leader.stdin.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                leader.wait(_LEAVING_SECONDS)
            leader.kill()
        leader.wait()


def kill_own_group() -> None:
    """End this process and its group. Without groups, that is what it awaits in `wait_for`."""
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    for process in list(_awaited):
        with contextlib.suppress(OSError):
            process.kill()
    os._exit(1)


def wait_for(process: subprocess.Popen[bytes]) -> tuple[float, float | None, int]:
    """The `perf_counter` at a process's end, its CPU time, and its peak memory or else 0.

    The CPU time includes that of the children that it has waited for.
    The system's figure for the peak is at least this process's own, so it is also polled.
    """
    polled, has_ended = 0, threading.Event()

    def poll() -> None:
        nonlocal polled
        polled = memory_of(process.pid, "VmHWM")
        while not has_ended.wait(_POLL_SECONDS):
            polled = max(polled, memory_of(process.pid, "VmHWM"))

    poller = threading.Thread(target=poll)
    _awaited.add(process)
    poller.start()
    try:
        cpu_seconds, reported = _reap(process)
        ended = time.perf_counter()
    finally:
        _awaited.discard(process)
        has_ended.set()
        poller.join()
    return ended, cpu_seconds, reported if reported > peak_memory() else polled


def _reap(process: subprocess.Popen[bytes]) -> tuple[float | None, int]:
    if not hasattr(os, "wait4"):
        process.wait()
        return None, 0
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime, peak_in(usage)
