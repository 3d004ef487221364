"""Tells a change in a case's figures from noise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from lzloom._experiments.noise import extremes
from lzloom._experiments.results import Row
from lzloom._experiments.trial.order import MIN_TIME

# The rounds of a run share a process and a spell of the machine, so two runs lie further apart.
_LEAST_FACTOR = {1: 2.0, 2: 1.5, 3: 1.25}  # by the number of rounds, up to three
_BRIEF_SECONDS = 0.25  # of all rounds, below which they even out nothing that the system does
_BRIEF_FACTOR, _LONE_FACTOR = 2.0, 4.0  # for such work in several rounds, and in one
_WAITING_FACTOR = 2.5  # a further one, for a loss that a busy machine would explain
_STALL_SECONDS = 0.03  # what a lone round may wait for a processor
_TELLING_TIMINGS, _MOST_UNREST = 10, 2.0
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
    queries: int  # in a call, while the times are those of one
    min_time: float

    @property
    def is_busy(self) -> bool:
        return self.cpu_seconds is None or self.cpu_seconds > _BUSY_SHARE * self.seconds


def unrest_of(rows: Iterable[Row]) -> float:
    """The factor within which the rounds of three cases in four lie, if there are enough."""
    timings = (_timing(row, prefix) for row in rows for prefix in _WORKS)
    spans = (extremes(timing.rounds) for timing in timings if timing and len(timing.rounds) > 1)
    factors = sorted(greatest / least for least, greatest in spans if least > 0)
    if len(factors) < _TELLING_TIMINGS:
        return 1
    return min(_MOST_UNREST, factors[len(factors) * 3 // 4])


def changes(old: Row, new: Row, unrest: float) -> Iterator[Change]:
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
        if first and second and _differ(first, second, unrest):
            yield Change(f"{work}time", "seconds", first.seconds, second.seconds)
        before, after = old.get(f"{prefix}memory_bytes"), new.get(f"{prefix}memory_bytes")
        if before is not None and after is not None:
            less, more = sorted((before, after))
            if more > max(less * _MEMORY_FACTOR, less + _MEMORY_BYTES):
                yield Change(f"{work}memory", "memory", before, after)


def _timing(row: Row, prefix: str) -> _Timing | None:
    seconds, count, min_time = (
        row.get(f"{prefix}seconds"),
        row.get("query_count"),
        row.get("min_time"),
    )
    if not seconds:
        return None
    return _Timing(
        seconds,
        row.get(f"{prefix}cpu_seconds"),
        row.get(f"{prefix}rounds") or [seconds],
        count if not prefix and isinstance(count, int) and 0 < count < 2**64 else 1,
        min_time if isinstance(min_time, float) else MIN_TIME,
    )


def _differ(first: _Timing, second: _Timing, unrest: float) -> bool:
    """The rounds must not overlap, and the medians must lie apart by a factor."""
    fast, slow = sorted((first, second), key=lambda timing: timing.seconds)
    rounds, call = min(len(fast.rounds), len(slow.rounds)), slow.seconds * slow.queries
    factor = max(unrest, _LEAST_FACTOR[min(rounds, max(_LEAST_FACTOR))])
    if slow.is_busy and rounds * max(call, slow.min_time) < _BRIEF_SECONDS:
        factor = max(factor, _BRIEF_FACTOR if rounds > 1 else _LONE_FACTOR)
    is_cold = fast.cpu_seconds is None or slow.cpu_seconds is None  # as in rows of 0.1.0
    least_gap = is_cold * _COLD_SECONDS
    if _has_only_waited(fast, slow, factor):
        factor *= _WAITING_FACTOR
        least_gap = _STALL_SECONDS if rounds == 1 else least_gap
    gap = extremes(slow.rounds)[0] - extremes(fast.rounds)[1]
    return gap * slow.queries > least_gap and slow.seconds > fast.seconds * factor


def _has_only_waited(fast: _Timing, slow: _Timing, factor: float) -> bool:
    """Whether work that needs a processor took longer, on about as much of one."""
    if slow.cpu_seconds is None or not fast.is_busy:
        return False
    needed = fast.seconds if fast.cpu_seconds is None else fast.cpu_seconds
    return needed / 2 < slow.cpu_seconds <= min(needed * factor, 0.9 * slow.seconds)
