"""Long passes in pieces, so that Ctrl-C need not wait for them."""

from __future__ import annotations

from collections.abc import Callable

_BATCH = 1 << 20


def in_batches(work: Callable[..., None], count: int, *arguments: object) -> None:
    """Call `work(*arguments, start, stop)` for ranges that make up `range(count)`."""
    for start in range(0, count, _BATCH):
        work(*arguments, start, min(start + _BATCH, count))
