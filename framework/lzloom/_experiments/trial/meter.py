"""Time and extra memory of a piece of work, inside the process of a case."""

from __future__ import annotations

import array
import gc
import os
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from lzloom._experiments.noise import disagree
from lzloom._kernels.clock import loading_seconds, working_time
from lzloom._system.process_memory import forget_peak, held_memory, peak_memory

_STRETCHES = 3  # into which a lone round's calls are cut, to see whether they agree
_FEW_CALLS = 20
_CROWD = 12  # a call that gets a smaller share of a processor is taken to sleep
_COLD_SECONDS = 0.5  # below this, a call that has loaded a kernel is made again
_SYSTEM_SHARE = 0.1  # and so is one that spent more than this in the system,
_FAULTING_SECONDS = 5  # below this. A virtual machine may have had to fetch its pages from the host
_SWEEP_SECONDS = 0.01  # between two collections of what the repeats leave behind

Result = TypeVar("Result")


class Meter:
    """Collects the rounds of one piece of work.

    A round is one call, which is repeated until `min_time` has passed. The first call gives the
    memory. It finds the caches cold, so if there are repeats, their median gives the time.
    """

    def __init__(self, min_time: float, tell: Callable[..., None]) -> None:
        self.rounds: list[float] = []
        self.extra_memory = self.peak_memory = 0
        self.is_repeating = False
        self._min_time, self._tell = min_time, tell
        self._cpu_rounds: list[float] = []
        self._walls, self._cpus = array.array("d"), array.array("d")  # of this round's calls
        self._held, self._in_system = 0, 0.0  # of this round's first call

    @property
    def seconds(self) -> float:
        """The median round's time."""
        return statistics.median_low(self.rounds)

    @property
    def latest(self) -> float:
        """The last call's time."""
        return self._walls[-1]

    @property
    def is_noisy(self) -> bool | None:
        """Whether the rounds disagree, or else the stretches of the only one."""
        if len(self.rounds) > 1:
            return disagree(self.rounds)
        count = min(_STRETCHES, len(self._walls))
        cuts = [len(self._walls) * number // count for number in range(count + 1)]
        return disagree(
            [statistics.median_low(self._walls[cuts[n] : cuts[n + 1]]) for n in range(count)]
        )

    def round(self) -> Iterator[None]:
        """Each step of this must `time` or `add` one call. The limits apply to the first."""
        self._walls, self._cpus = array.array("d"), array.array("d")
        loaded, self._in_system = loading_seconds(), 0.0
        began = swept = working_time()
        yield
        if self._is_short() or (self._min_time and self._was_cold(loading_seconds() > loaded)):
            self._tell(clock=False, grace=max(self._min_time, self.latest))
            self.is_repeating = True
            while working_time() - began < self._min_time or self._has_too_few_calls():
                if working_time() - swept > _SWEEP_SECONDS:
                    gc.collect(1)
                    swept = working_time()
                yield
            self.is_repeating = False
            self._tell(clock=True)
            del self._walls[0], self._cpus[:1]
        self.rounds.append(statistics.median_low(self._walls))
        if self._cpus:
            self._cpu_rounds.append(_typical(self._cpus))

    def _is_short(self) -> bool:
        """The first call may have lost most of its time to another process."""
        cpu = self._cpus[0] if self._cpus else self.latest
        return self.latest < self._min_time or self.latest / _CROWD < cpu < self._min_time / 2

    def _was_cold(self, has_loaded: bool) -> bool:
        """A call that has loaded a kernel may have imported modules, too."""
        if has_loaded and self.latest < _COLD_SECONDS:
            return True
        return self.latest < min(_FAULTING_SECONDS, self._in_system / _SYSTEM_SHARE)

    def _has_too_few_calls(self) -> bool:
        """The time may have passed while another process had the processor."""
        count = len(self._walls)
        return count < 2 or (count < _FEW_CALLS and count * min(self._walls) < self._min_time)

    def time(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """Measure a call, except the loading of kernels."""
        if not self.is_repeating:
            gc.collect()
            forget_peak()
            self._held, self._in_system = held_memory(), -os.times().system
        loaded, idle, cpu = loading_seconds(), time.process_time(), time.process_time()
        began = time.perf_counter()
        result = work(*arguments)
        wall = time.perf_counter() - began
        cpu = time.process_time() - cpu - (cpu - idle)  # less what it takes to read this clock
        if not self.is_repeating:
            self._in_system += os.times().system
        if loaded := loading_seconds() - loaded:
            cpu -= loaded * min(1, cpu / wall)
        self.add(wall - loaded, max(0.0, cpu), 0 if self.is_repeating else peak_memory())
        return result

    def repeated(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """A whole round of a call that needs no preparation. Returns its last result."""
        results: list[Result] = []
        for _ in self.round():
            results.clear()
            results.append(self.time(work, *arguments))
        return results[0]

    def add(self, seconds: float, cpu_seconds: float | None, peak: int) -> None:
        """Record a call."""
        self._walls.append(seconds)
        if cpu_seconds is not None:
            self._cpus.append(cpu_seconds)
        self.peak_memory = max(self.peak_memory, peak)
        self.extra_memory = max(self.extra_memory, peak - self._held)

    def divide(self, count: int) -> None:
        """Make the times those of one of the `count` equal parts of the work."""
        self.rounds = [seconds / count for seconds in self.rounds]
        self._cpu_rounds = [seconds / count for seconds in self._cpu_rounds]

    def figures(self) -> dict[str, Any]:
        """For a row. One that the system does not tell is None."""
        return {
            "seconds": self.seconds,
            "cpu_seconds": statistics.median_low(self._cpu_rounds) if self._cpu_rounds else None,
            "memory_bytes": self.extra_memory if peak_memory() else None,
            "rounds": self.rounds,
        }


def _typical(cpu_times: Sequence[float]) -> float:
    """Where the clock ticks seldom, most short calls read 0, and only their mean is right."""
    return statistics.median_low(cpu_times) or statistics.fmean(cpu_times)
