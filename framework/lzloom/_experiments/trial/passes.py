"""One pass over a task: the warm-up, or the rounds that count."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import attrs

from lzloom._experiments.trial.channel import Channel
from lzloom._experiments.trial.failures import Failure
from lzloom._experiments.trial.meter import Meter
from lzloom._experiments.trial.order import MIN_TIME, Order

Measured: TypeAlias = tuple[dict[str, Any], dict[str, Meter]]  # a meter's key starts its figures'
COMPILED = "compiled"
"""The status of a process that gives way to another."""


@attrs.frozen(kw_only=True)
class Pass:
    """What every task is given."""

    order: Order
    path: str
    scratch: str
    channel: Channel
    is_last: bool
    """Whether it counts even if it has to compile."""
    is_warm_up: bool = False

    def meter(self) -> Meter:
        """A new one."""
        asked = self.order.settings.min_time
        min_time = 0 if self.is_warm_up else MIN_TIME if asked is None else asked
        return Meter(min_time, self.channel.tell)

    def rounds(self) -> Iterator[int]:
        """Their numbers. Between two of them, the other cases have their turns."""
        for number in range(1 if self.is_warm_up else self.order.settings.repeat):
            if number:
                self.refuse_compiling()
                self.channel.await_turn()
            yield number

    def refuse_compiling(self) -> None:
        """The compiler leaves much memory behind: a fresh process takes over, with a full cache."""
        if self.channel.has_compiled and not self.is_last:
            raise Failure(COMPILED, "it had to compile")
