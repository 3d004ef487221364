"""Runs a function in a copy of this process, under a cap on memory and on processor time."""

import multiprocessing
import resource
import traceback
from pathlib import Path

import pytest

MEMORY = 64 << 20
_SECONDS = 60  # only work that hangs gets there
_STATM = Path("/proc/self/statm")


def capped(work, memory=MEMORY):
    """Fail if `work` does. It may take `memory` more bytes, touched or not, so compile first."""
    if not _STATM.exists():
        pytest.skip("the cap on memory needs Linux")
    fork = multiprocessing.get_context("fork")
    ours, theirs = fork.Pipe(duplex=False)
    process = fork.Process(target=_run, args=(work, memory, theirs))
    process.start()
    theirs.close()
    with ours:
        try:
            failure = ours.recv()
        except EOFError:
            failure = "it crashed, or ran out of time"
    process.join()
    if failure:
        pytest.fail(failure, pytrace=False)


def _run(work, memory, pipe):
    used = int(_STATM.read_text().split()[5]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    resource.setrlimit(resource.RLIMIT_DATA, (used + memory, hard))
    resource.setrlimit(resource.RLIMIT_CPU, (_SECONDS, _SECONDS))
    try:
        work()
    except BaseException:
        resource.setrlimit(resource.RLIMIT_DATA, (hard, hard))
        pipe.send(traceback.format_exc())
    else:
        pipe.send(None)
