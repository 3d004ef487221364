"""Makes a failing input small."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any


def shrink(sample: Any, fails: Callable[[Any], bool], seconds: float) -> Any:
    """Drop and simplify items of bytes or of a list while it `fails`, for about so many seconds."""
    deadline = time.monotonic() + seconds

    def still_fails(candidate: Any) -> bool:
        return time.monotonic() < deadline and fails(candidate)

    while time.monotonic() < deadline:
        before, sample = sample, _drop(sample, still_fails)
        if isinstance(sample, bytes):
            sample = next(filter(still_fails, _plainer(sample)), sample)
        if sample == before:
            break
    return sample


def _drop(sample: Any, fails: Callable[[Any], bool]) -> Any:
    """Leave out halves, then quarters and so on, from the end."""
    step = len(sample)
    while step:
        stop = len(sample)
        while stop > 0:
            start = max(0, stop - step)
            if fails(candidate := sample[:start] + sample[stop:]):
                sample = candidate
            stop = start
        step = min(step // 2, len(sample))
    return sample


def _plainer(text: bytes) -> Iterator[bytes]:
    """The text with one of its byte values turned into an earlier letter."""
    letters = b"abc"
    for byte in sorted(set(text)):
        for letter in letters.partition(bytes([byte]))[0]:
            yield text.replace(bytes([byte]), bytes([letter]))
