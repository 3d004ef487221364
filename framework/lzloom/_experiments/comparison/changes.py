"""Tells a change in a case's figures from noise."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from lzloom._experiments.noise import extremes
from lzloom._experiments.results import Row

# The rounds of a run share a process, so they lie closer together than two runs do.
_LEAST_FACTOR = {1: 2.0, 2: 1.5, 3: 1.25}  # by the number of rounds, up to three
_BRIEF_FACTOR, _BRIEF_SECONDS = 5.0, (0.02, 0.25)  # for a lone call: page faults can triple it
_WAITING_FACTOR = 2.5  # a further one, for a loss that a busy machine would explain
_BUSY_SHARE = 0.2  # of its time, from which on work competes for a processor
_COLD_SECONDS = 0.001  # what a call that was not repeated may lose to cold caches
_MEMORY_FACTOR, _MEMORY_BYTES = 1.1, 4 << 20
_SIZES = {
    "compressed_bytes": "compressed bytes",
    "index_bytes": "index bytes",
    "phrases": "phrases",
    "max_height": "largest height",
    "mean_height": "mean height",
}
_WORKS = {"": "", "decode_": "decoding ", "build_": "build "}


class Change(NamedTuple):
    """Of one figure."""

    name: str
    unit: Literal["count", "seconds", "memory"]
    old: float
    new: float


class _Timing(NamedTuple):
    seconds: float
    cpu_seconds: float | None
    rounds: list[float]


def changes(old: Row, new: Row) -> Iterator[Change]:
    """Sizes that differ at all, and times and memory that differ by more than noise."""
    sizes = [(name, old.get(field), new.get(field)) for field, name in _SIZES.items()]
    if old.get("space") and new.get("space") and not new.get("index_bytes"):
        totals = [sum(row["space"].values()) for row in (old, new)]
        sizes.append(("bytes of structures", totals[0], totals[1]))
    for name, before, after in sizes:
        if before is not None and after is not None and before != after:
            yield Change(name, "count", before, after)
    for prefix, work in _WORKS.items():
        first, second = _timing(old, prefix), _timing(new, prefix)
        if first and second and _differ(first, second, _calls(new, prefix)):
            yield Change(f"{work}time", "seconds", first.seconds, second.seconds)
        before, after = old.get(f"{prefix}memory_bytes"), new.get(f"{prefix}memory_bytes")
        if before is not None and after is not None:
            less, more = sorted((before, after))
            if more > max(less * _MEMORY_FACTOR, less + _MEMORY_BYTES):
                yield Change(f"{work}memory", "memory", before, after)


def _timing(row: Row, prefix: str) -> _Timing | None:
    seconds = row.get(f"{prefix}seconds")
    if not seconds:
        return None
    return _Timing(
        seconds, row.get(f"{prefix}cpu_seconds"), row.get(f"{prefix}rounds") or [seconds]
    )


def _calls(row: Row, prefix: str) -> int:
    """How many of the things that a time is about were timed together."""
    count = row.get("query_count")
    return count if not prefix and isinstance(count, int) and 0 < count < 2**64 else 1


def _differ(first: _Timing, second: _Timing, calls: int) -> bool:
    """The rounds must not overlap, and the medians must lie apart by a factor."""
    fast, slow = sorted((first, second), key=lambda timing: timing.seconds)
    factor = _LEAST_FACTOR[min(len(fast.rounds), len(slow.rounds), max(_LEAST_FACTOR))]
    if min(len(fast.rounds), len(slow.rounds)) == 1 and _is_brief_work(slow, calls):
        factor = _BRIEF_FACTOR
    elif _has_only_waited(fast, slow, factor):
        factor *= _WAITING_FACTOR
    is_cold = fast.cpu_seconds is None or slow.cpu_seconds is None  # as in rows of 0.1.0
    gap = extremes(slow.rounds)[0] - extremes(fast.rounds)[1]
    return gap > is_cold * _COLD_SECONDS / calls and slow.seconds > fast.seconds * factor


def _is_brief_work(timing: _Timing, calls: int) -> bool:
    """Too long to have been repeated, and too short to even out what the system does meanwhile."""
    is_busy = timing.cpu_seconds is None or timing.cpu_seconds > _BUSY_SHARE * timing.seconds
    return is_busy and _BRIEF_SECONDS[0] < timing.seconds * calls < _BRIEF_SECONDS[1]


def _has_only_waited(fast: _Timing, slow: _Timing, factor: float) -> bool:
    """Whether work that needs a processor took longer without having had more of one."""
    if slow.cpu_seconds is None:
        return False
    needed = fast.seconds if fast.cpu_seconds is None else fast.cpu_seconds
    is_busy = needed > _BUSY_SHARE * fast.seconds and slow.cpu_seconds > 0.5 * needed
    return is_busy and slow.cpu_seconds <= needed * factor and slow.cpu_seconds < 0.9 * slow.seconds
