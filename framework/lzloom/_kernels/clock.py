"""A clock that stands still while a kernel is compiled or loaded."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator

_stopped = [0.0]


def working_time() -> float:
    """Like `time.perf_counter`, less `loading_seconds`."""
    return time.perf_counter() - _stopped[0]


def loading_seconds() -> float:
    """The time that this process has spent on compiling and loading."""
    return _stopped[0]


@contextlib.contextmanager
def loading() -> Iterator[None]:
    """Stop the clock. One thread at a time may do this."""
    began = time.perf_counter()
    try:
        yield
    finally:
        _stopped[0] += time.perf_counter() - began
