"""What a plot shows: its panels, series and points."""

from __future__ import annotations

import math
from typing import NamedTuple

import attrs

from lzloom._experiments.report.columns import (
    LABELS,
    Record,
    column,
    label,
    number,
    shown,
    variables_in,
)
from lzloom._experiments.report.grouping import name_of, telling_apart, without
from lzloom._experiments.report.views import PlotView

MAX_PANELS = 24


class Point(NamedTuple):
    """A case. Where x has names, `x` means nothing and `name` gives the place."""

    series: str
    name: str
    x: float
    y: float
    hint: str
    is_level: bool = False  # it does not depend on x, and is a line across the panel


@attrs.frozen(kw_only=True)
class Chart:
    """`style` is that of a view, or "stacked". `better` has a sign for each axis of a front."""

    title: str
    style: str
    x_heading: str
    y_heading: str
    series: list[str]
    panels: dict[str, list[Point]]
    log: tuple[str, ...] | None = ()
    has_names: bool = False
    better: tuple[int, int] | None = None
    notes: list[str] = attrs.Factory(list)


def chart_of(view: PlotView, records: list[Record]) -> Chart:
    """Cases that would share a bar or a point of a line get series of their own."""
    identity = ["input", "pipeline", *telling_apart(records, ["input", "pipeline"])]
    cases, panel = [name_of(r, identity) for r in records], [view.panels] if view.panels else []
    records = without(records, [view.x, *view.series, *panel])
    if view.x == "input_bytes":
        sizes = [key for key in variables_in(records) if _is_numeric(records, key)]
        records = without(records, sizes, ["input"])
    series = _series_names(view, records, panel)
    has_names = view.style == "bars" or not _is_numeric(records, view.x)
    across, up = column(view.x, records), column(view.y, records)
    panels: dict[str, list[Point]] = {}
    for record, name, case in zip(records, series, cases, strict=True):
        if point := _point(view, record, has_names, name, case):
            panels.setdefault(name_of(record, panel), []).append(point)
    panels = {name: ps for name, ps in panels.items() if not all(p.is_level for p in ps)}
    left_out = len(records) - sum(map(len, panels.values()))
    signs = (1 if across.more_is_better else -1, 1 if up.more_is_better else -1)
    notes = [f"Not drawn: {left_out:,} of {len(records):,} cases, with no value on these axes."]
    chart = Chart(
        title=view.title,
        style=view.style,
        x_heading=across.heading,
        y_heading=up.heading,
        series=list(dict.fromkeys(series)),
        panels=panels,
        log=view.log,
        has_names=has_names,
        better=signs if view.front and not has_names else None,
        notes=notes if left_out else [],
    )
    return _limited(chart)


def _point(view: PlotView, record: Record, has_names: bool, series: str, case: str) -> Point | None:
    across, up, logs = column(view.x, [record]), column(view.y, [record]), view.log or ()
    x, y = number(record, view.x, across.scale), number(record, view.y, up.scale)
    if y is None or (y <= 0 and "y" in logs):
        return None
    hint = f"{case}. {up.heading}: {shown(y)}"
    if _is_level(view, record):
        return Point(series, "", 0, y, hint, is_level=True)
    is_label = view.x in LABELS or view.x[0] == "$"
    name = label(record, view.x) if is_label else "" if x is None else shown(x)
    hint += f". {across.heading}: {name}"
    if has_names:
        return Point(series, name, 0, y, hint) if name else None
    if x is None or (x <= 0 and "x" in logs):
        return None
    return Point(series, name if is_label else "", x, y, hint)


def _is_level(view: PlotView, record: Record) -> bool:
    return view.style == "lines" and view.x[0] == "$" and view.x not in record


def _series_names(view: PlotView, records: list[Record], panel: list[str]) -> list[str]:
    levels = [record for record in records if _is_level(view, record)]
    of_levels = ["pipeline", *telling_apart(levels, ["pipeline", *panel])]
    keys = _series(view, records, panel)
    return [name_of(record, of_levels if _is_level(view, record) else keys) for record in records]


def _is_numeric(records: list[Record], key: str) -> bool:
    present = [record for record in records if record.get(key) is not None]
    return key not in LABELS and all(number(record, key) is not None for record in present)


def _series(view: PlotView, records: list[Record], panel: list[str]) -> list[str]:
    if view.style == "points" and view.series:
        return list(view.series)
    shown_keys = [*view.series, *panel, *([] if view.style == "points" else [view.x])]
    placed = [r for r in records if view.style == "points" or r.get(view.x) is not None]
    keys = [*view.series, *telling_apart(placed, shown_keys)]
    return keys or ([] if "pipeline" in shown_keys else ["pipeline"])


def phases_of(records: list[Record], panel: str) -> Chart:
    """A bar for each case, with a part for each of its phases."""
    keys = ["pipeline", *telling_apart(records, [panel, "pipeline"])]
    panels: dict[str, list[Point]] = {}
    for record in records:
        name = name_of(record, keys)
        for phase, seconds in (record.get("phases") or {}).items():
            point = Point(phase, name, 1, seconds, f"{name}. {phase}: {shown(seconds)} s")
            panels.setdefault(record[panel], []).append(point)
    series = list(dict.fromkeys(point.series for points in panels.values() for point in points))
    chart = Chart(
        title="Phases",
        style="stacked",
        x_heading="",
        y_heading="Time (s)",
        series=series,
        panels=panels,
        has_names=True,
    )
    return _limited(chart)


def _limited(chart: Chart) -> Chart:
    if len(chart.panels) <= MAX_PANELS:
        return chart
    note = f"These are the first {MAX_PANELS} of {len(chart.panels):,} panels."
    first = dict(list(chart.panels.items())[:MAX_PANELS])
    return attrs.evolve(chart, panels=first, notes=[*chart.notes, note])


def pareto_front(points: list[Point], better: tuple[int, int]) -> list[Point]:
    """The points that no other beats, from the best x to the best y."""
    front: list[Point] = []
    best = -math.inf
    for point in sorted(points, key=lambda p: (-better[0] * p.x, -better[1] * p.y)):
        if better[1] * point.y > best or (front[-1].x, front[-1].y) == (point.x, point.y):
            front.append(point)
            best = better[1] * point.y
    return front
