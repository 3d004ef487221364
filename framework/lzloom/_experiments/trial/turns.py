"""Interleaves the rounds of some cases, so that a slow spell of the machine hits them alike."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

from lzloom._experiments.trial.order import Order
from lzloom._experiments.trial.supervisor import Supervisor
from lzloom._system.hardware import available_memory

_LAP_SECONDS = 60  # after which no further case joins two or more, as a stop would lose them all
_SHARE_OF_MEMORY = 1 / 8  # for the cases that wait
_ASSUMED_MEMORY = 8 << 30

Tag = TypeVar("Tag")


def take_turns(
    cases: Iterable[tuple[Tag, Order, str]],
    folder: str,
    is_wanted: Callable[[], bool] = lambda: True,
) -> Generator[tuple[Tag, dict[str, Any]], None, None]:
    """Measure each order on the input at its path, and yield its tag and outcome as it ends.

    A case's process waits between its rounds, and keeps what it has built. Where that would take
    too much memory or time, those that have begun are finished before the next one begins.
    """
    due, room = list(cases)[::-1], (available_memory() or _ASSUMED_MEMORY) * _SHARE_OF_MEMORY
    with contextlib.ExitStack() as stack:
        while due:
            waiting: list[tuple[Tag, Supervisor]] = []
            began, held = time.monotonic(), 0
            while due and held <= room:
                if len(waiting) > 1 and time.monotonic() - began > _LAP_SECONDS:
                    break
                tag, order, path = due.pop()
                case = Supervisor(order, path, folder, is_wanted)
                stack.callback(case.close)
                if outcome := case.turn():
                    yield tag, outcome
                else:
                    waiting.append((tag, case))
                    held += case.held_memory
            while waiting:
                tag, case = waiting.pop(0)
                if outcome := case.turn():
                    yield tag, outcome
                else:
                    waiting.append((tag, case))
