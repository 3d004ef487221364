"""Ticks, limits and guides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import ticker

from lzloom._experiments.report.drawing.style import ink
from lzloom._experiments.report.views import Limits

_DASHES = ((0, (5, 2)), (0, (1, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 2.5)), (0, (9, 2)))


class _Plain(ticker.Formatter):
    """Numbers as people write them, such as 0.002, 30 or 1.5M, with no offset or exponent apart."""

    def __call__(self, value: float, _place: int | None = None) -> str:
        low, high = self.axis.get_view_interval()
        if self.axis.get_scale() == "linear" and abs(value) < abs(high - low) * 1e-9:
            return "0"
        for unit, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
            if abs(value) >= unit and max(abs(low), abs(high)) >= 1e4:
                return f"{value / unit:.8g}{suffix}"
        return f"{value:.8g}".replace("e-0", "e-")


class _Decades(ticker.Locator):
    """Enough ticks on a logarithmic axis to read it by, however narrow its range is."""

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self.axis.get_view_interval())
        room = max(4, self.axis.get_tick_space() * (1.5 if self.axis.axis_name == "x" else 1))
        first, last = math.floor(math.log10(max(low, 1e-300))), math.ceil(math.log10(high))
        for digits, stride in (((1, 2, 5), 1), ((1, 3), 1), *(((1,), n) for n in range(1, 200))):
            powers = [power for power in range(first, last + 1) if power % stride == 0]
            ticks = [t for p in powers for d in digits if low <= (t := float(f"{d}e{p}")) <= high]
            if len(ticks) <= min(room, 8):
                break
        if len(ticks) >= 3 or high > 12 * low:
            return ticks
        finer = [float(f"{d}e{p}") for p in range(first, last + 1) for d in (1, 1.5, 2, 3, 5, 7)]
        ticks = [tick for tick in finer if low <= tick <= high]
        return ticks if len(ticks) >= 3 else _round_values(4, low, high)


class _Even(ticker.Locator):
    """Ticks on a linear axis, with room between texts such as 0.005 and 0.01."""

    def __call__(self) -> Sequence[float]:
        room = self.axis.get_tick_space() * (0.8 if self.axis.axis_name == "x" else 1)
        return _round_values(min(max(int(room), 3), 8), *sorted(self.axis.get_view_interval()))


def _round_values(most: int, low: float, high: float) -> Sequence[float]:
    ticks = ticker.MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    air = (high - low) * 1e-9
    return [tick for tick in ticks if low - air <= tick <= high + air]


def set_scale(axes: Any, name: str, is_log: bool) -> None:
    """Make the axis `x` or `y` one of numbers."""
    axis = getattr(axes, f"{name}axis")
    if is_log:
        axes.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_locator(_Decades() if is_log else _Even())
    axis.set_major_formatter(_Plain())


def within(usual: tuple[float, float], limits: Limits, is_log: bool) -> tuple[float, float]:
    """The limits that are given, and else the usual ones, unless those lie on the wrong side."""
    low, high = (u if limit is None else limit for u, limit in zip(usual, limits, strict=True))
    if low < high:
        return low, high
    if limits[0] is None:
        return (high / 10 if is_log else high - (abs(high) or 1)), high
    return low, (low * 10 if is_log else low + (abs(low) or 1))


def around(values: Sequence[float], limits: Limits, is_log: bool) -> tuple[float, float]:
    """A range with some air around the values. Those beyond a limit do not widen it."""
    least, most = within((-math.inf, math.inf), limits, False)
    kept = [min(max(value, least), most) for value in values if value > 0 or not is_log]
    low, high = (math.log(end) if is_log else end for end in (min(kept), max(kept)))
    is_flat = high - low <= abs(high) * 1e-9
    air = (0.3 if is_log else abs(high) * 0.1 or 1) if is_flat else (high - low) * 0.07
    low, high = low - air, high + air
    return within((math.exp(low), math.exp(high)) if is_log else (low, high), limits, is_log)


def of_guide(number: int) -> dict[str, Any]:
    """The arguments of a reference line, which has no colour and no marker."""
    return {"color": ink(), "linewidth": 0.8, "linestyle": _DASHES[number % 5], "zorder": 1.8}


def of_baseline() -> dict[str, Any]:
    """The arguments of the line at 1."""
    return {"color": ink(), "linewidth": 0.6, "alpha": 0.6, "zorder": 1.7}


def of_front() -> dict[str, Any]:
    """The arguments of a Pareto front."""
    halos = {"marker": "o", "markersize": 9.5, "markerfacecolor": "0.87", "markeredgewidth": 0}
    return {"color": "0.75", "linewidth": 1, "zorder": 1.6, **halos}
