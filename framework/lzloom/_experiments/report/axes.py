"""Scales, and the ticks on them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple


class Axis(NamedTuple):
    """`low` and `high` are logarithms if it is logarithmic."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return ((math.log10(value) if self.is_log else value) - self.low) / (self.high - self.low)


def axis_for(values: Sequence[float], is_log: bool | None, from_zero: bool = False) -> Axis:
    """If `is_log` is None, values that differ widely get a logarithmic axis."""
    low, high = min(values), max(values)
    if is_log or (is_log is None and low > 0 and high > 30 * low):
        return _logarithmic(low / 2 if from_zero else low, high)
    if from_zero:
        low = min(low, 0)
    margin = (high - low) * 0.08 or abs(high) * 0.1 or 1
    low, high = low if from_zero and not low else low - margin, high + margin
    ticks = [tick for tick in _round_values(low, high) if tick >= 0 or min(values) < 0]
    return Axis(low, high, _labelled(ticks))


def _logarithmic(smallest: float, largest: float) -> Axis:
    low, high = math.log10(smallest), math.log10(largest)
    margin = (high - low) * 0.07 or 0.2
    low, high = low - margin, high + margin
    digits = (1,) if high - low > 3 else (1, 3) if high - low > 2 else (1, 2, 5)
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 7))
    ticks = [float(f"{d}e{p}") for p in powers for d in digits if low <= p + math.log10(d) <= high]
    if len(ticks) < 3 and high - low < 2:
        ticks = _round_values(10**low, 10**high)
    return Axis(low, high, _labelled(ticks), True)


def _round_values(low: float, high: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(digit * power for digit in (1, 2, 5, 10, 20) if (high - low) / (digit * power) <= 6)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _labelled(ticks: list[float]) -> list[tuple[float, str]]:
    def text(value: float) -> str:
        for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
            if abs(value) >= unit and max(ticks) >= 1e4:
                return f"{value / unit:.8g}{suffix}"
        return f"{value:.8g}".replace("e-0", "e-")

    return [(tick, text(tick)) for tick in ticks]
