"""What a plot shows: its panels, series and points."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from lzloom._experiments.report import readings
from lzloom._experiments.report.columns import (
    LABELS,
    STACKS,
    Record,
    column,
    is_measured,
    label,
    number,
    shown,
    variables_in,
)
from lzloom._experiments.report.grouping import (
    case_names,
    name_of,
    without,
    without_repeats,
)
from lzloom._experiments.report.readings import Reading, reading
from lzloom._experiments.report.series import is_level, is_numeric, panel_keys, series_names
from lzloom._experiments.report.steps import STEPS, by_steps
from lzloom._experiments.report.views import Limits, PlotView
from lzloom._experiments.results import PENDING
from lzloom._spec.sizes import format_size

MAX_PANELS, MAX_LEGEND, MAX_BARS = 24, 60, 400


class Point(NamedTuple):
    """A case, or a part of its bar. Without an `x`, its `name` gives its place."""

    series: str
    name: str
    x: Reading | None
    y: Reading
    hint: str
    is_level: bool = False  # it does not depend on x, and is a line across the panel
    step: tuple[float, str] = (0, "")  # the place on a line along a variable, and its value

    @property
    def marks(self) -> str:
        """Those of both figures."""
        return readings.joined([self.y.marks, self.x.marks if self.x else ""])


@attrs.frozen(kw_only=True)
class Chart:
    """`better` has a sign for each axis of a front. `series` has the number of each one's look."""

    view: PlotView
    x_heading: str
    y_heading: str
    series: dict[str, int]
    panels: dict[str, list[Point]]
    log: tuple[str, ...]
    has_names: bool
    better: tuple[int, int] | None
    notes: list[str]

    @property
    def is_stacked(self) -> bool:
        """Whether its series are the parts of bars."""
        return self.view.y in STACKS

    @property
    def is_relative(self) -> bool:
        """Whether the baseline is at 1 on y."""
        return self.view.baseline is not None and (self.is_stacked or is_measured(self.view.y))


def chart_of(view: PlotView, records: list[Record]) -> Chart:
    """Cases that would share a bar or a point of a line get series of their own."""
    figures = [view.x, STACKS.get(view.y, view.y)]
    records = readings.with_baseline(records, view.baseline)
    notes = readings.notes_on_gaps(records, figures)
    named = [key for key in (view.x, view.panels, view.along, *view.series) if key]
    measured = [key for key in reversed(figures) if is_measured(key)]
    records = without_repeats(records, [key for key in named if key not in measured], measured)
    cases, sizes = case_names(records), []
    if view.x == "input_bytes":
        sizes = [key for key in variables_in(records) if is_numeric(records, key)]
    records = without(records, named, sizes)
    has_names = view.style == "bars" or not is_numeric(records, view.x)
    x_heading, y_heading = (_heading(view, key, records) for key in figures)
    panels: dict[str, list[Point]] = {}
    for record, series, case in zip(records, series_names(view, records), cases, strict=True):
        for each in by_steps(record) if view.x == STEPS else [record]:
            if point := _point(view, each, has_names, series, case, (x_heading, y_heading)):
                points = panels.setdefault(name_of(record, panel_keys(view)), [])
                points += _parts(view, record, point, case) if view.y in STACKS else [point]
    panels = {name: ps for name, ps in panels.items() if not all(p.is_level for p in ps)}
    drawn = {point.hint.partition("\n")[0] for points in panels.values() for point in points}
    said = sum(r["status"] == PENDING or readings.lacks_baseline(r, figures) for r in records)
    if (left_out := len(records) - len(drawn) - said) > 0:
        notes.append(
            f"Not drawn: {left_out:,} of {len(records):,} cases, with no value on these axes."
        )
    panels = _limited(view, panels, notes)
    every = [point for points in panels.values() for point in points]
    names = dict.fromkeys(point.series for point in every)
    if len(names) > MAX_LEGEND:
        notes.append(f"The legend has the first {MAX_LEGEND} of {len(names):,} series.")
    notes += _beyond_limits(view, panels) + readings.notes_on(point.marks for point in every)
    across, up = (1 if column(key, []).more_is_better else -1 for key in figures)
    if view.style == "bars" and view.x in LABELS:
        x_heading = ""
    return Chart(
        view=view,
        x_heading=x_heading if view.xlabel is None else view.xlabel,
        y_heading=y_heading if view.ylabel is None else view.ylabel,
        series=dict.fromkeys(names, 0),
        panels=panels,
        log=tuple(a for a in _logs(view, panels) if a == "y" or not has_names),
        has_names=has_names,
        better=(across, up) if view.front and not has_names else None,
        notes=notes,
    )


def _heading(view: PlotView, key: str, records: list[Record]) -> str:
    heading = readings.heading_of(key, records, view.baseline)
    if view.baseline is None or not is_measured(key):
        return heading
    return f"{heading} to {readings.baseline_in_words(view.baseline)}"


def _point(
    view: PlotView,
    record: Record,
    has_names: bool,
    series: str,
    case: str,
    headings: tuple[str, str],
) -> Point | None:
    x, y, logs = reading(record, view.x), reading(record, STACKS.get(view.y, view.y)), view.log
    if y is None or (y.value <= 0 and "y" in (logs or ())):
        return None
    hint = f"{case}\n{headings[1]}: {_in_full(view, y)}"
    if is_level(view, record):
        return Point(series, "", None, y, hint, is_level=True)
    name = ""
    if view.x in LABELS or view.x[0] == "$":
        name = label(record, view.x)
    elif x and not is_measured(view.x) and view.x != STEPS:  # too many to label each
        is_size = view.x in ("input_bytes", "query_length") and x.value % 1024 == 0
        name = format_size(int(x.value)) if is_size else shown(x.value)
    elif x and has_names:
        name = shown(x.value)
    if view.x not in LABELS:
        hint += f"\n{headings[0]}: {name or (x and _in_full(view, x))}"
    if has_names or x is None:
        return Point(series, name, None, y, hint) if name else None
    if x.value <= 0 and "x" in (logs or ()):
        return None
    if view.along is None:
        return Point(series, name, x, y, hint, step=(x.value, ""))
    place = number(record, view.along)
    step = (math.inf if place is None else place, label(record, view.along))
    return Point(series, name, x, y, hint, step=step)


def _in_full(view: PlotView, figure: Reading) -> str:
    value, low, high = (shown(n, view.baseline is not None) for n in figure[:3])
    return value + figure.marks + (f" (rounds from {low} to {high})" if low != high else "")


def _parts(view: PlotView, record: Record, whole: Point, case: str) -> Iterator[Point]:
    """The pieces of a bar. What would be its series goes into its name."""
    parts = record.get(view.y) or {}
    name, total = ", ".join(filter(None, [whole.name, whole.series])), sum(parts.values())
    for part, amount in parts.items() if total else ():
        value = amount if view.baseline is None else whole.y.value * amount / total
        hint = f"{case}\n{part}: {shown(value)} ({amount / total:.1%})"
        spread = (whole.y.low, whole.y.high)  # of the whole bar
        yield Point(part, name, None, Reading(value, *spread, whole.y.marks), hint)


def _limited(
    view: PlotView, panels: dict[str, list[Point]], notes: list[str]
) -> dict[str, list[Point]]:
    if len(panels) > MAX_PANELS:
        notes.append(f"These are the first {MAX_PANELS} of {len(panels):,} panels.")
        panels = dict(list(panels.items())[:MAX_PANELS])
    if view.style != "bars":
        return panels

    def bar(panel: str, point: Point) -> tuple[str, ...]:
        return panel, point.name, "" if view.y in STACKS else point.series

    bars = list(dict.fromkeys(bar(name, p) for name, points in panels.items() for p in points))
    if len(bars) > MAX_BARS:
        notes.append(f"These are the first {MAX_BARS} of {len(bars):,} bars.")
    first = set(bars[:MAX_BARS])
    kept = {name: [p for p in points if bar(name, p) in first] for name, points in panels.items()}
    return {name: points for name, points in kept.items() if points}


def _logs(view: PlotView, panels: dict[str, list[Point]]) -> Iterator[str]:
    """Unasked, an axis is logarithmic in all panels if the values of one differ widely."""
    if view.log is not None or view.style == "bars":
        yield from view.log or ()
        return
    for axis in "xy":
        figures = [[getattr(point, axis) for point in points] for points in panels.values()]
        values = [[figure.value for figure in panel if figure] or [1] for panel in figures]
        if all(min(v) > 0 for v in values) and any(max(v) > 30 * min(v) for v in values):
            yield axis


def _beyond_limits(view: PlotView, panels: dict[str, list[Point]]) -> list[str]:
    def is_out(figure: Reading | None, limits: Limits) -> bool:
        low, high = limits
        return figure is not None and (
            (low is not None and figure.value < low) or (high is not None and figure.value > high)
        )

    beyond: dict[str, list[float]] = {}
    for points in panels.values() if view.style != "bars" else ():  # a bar has its value on it
        for point in points:
            for figure, limits in ((point.y, view.ylim), (point.x, view.xlim)):
                if figure and is_out(figure, limits):
                    beyond.setdefault(point.series or point.name, []).append(figure.value)
                    break
    spans = {name: dict.fromkeys(map(shown, (min(v), max(v)))) for name, v in beyond.items()}
    names = [f"{name} at {' to '.join(span)}".strip() for name, span in spans.items()]
    return [f"Beyond the limits: {readings.listed(names)}."] if names else []
