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
    originals, panel = records, [view.panels] if view.panels else []
    records = without(records, [view.x, *view.series, *panel])
    if view.x == "input_bytes":
        sizes = [key for key in variables_in(records) if _is_numeric(records, key)]
        records = without(records, sizes, ["input"])
    series = _series(view, records, panel)
    has_names = view.style == "bars" or not _is_numeric(records, view.x)
    across, up = column(view.x, records), column(view.y, records)
    logs, panels, left_out = view.log or (), dict[str, list[Point]](), 0
    identity = ["input", "pipeline", *telling_apart(originals, ["input", "pipeline"])]
    for record, original in zip(records, originals, strict=True):
        x, y = number(record, view.x, across.scale), number(record, view.y, up.scale)
        is_label = view.x in LABELS or view.x[0] == "$"
        name = label(record, view.x) if is_label else "" if x is None else shown(x)
        if has_names and name:
            x = 1
        if x is None or y is None or (x <= 0 and "x" in logs) or (y <= 0 and "y" in logs):
            left_out += 1
            continue
        hint = f"{name_of(original, identity)}. {across.heading}: {name}. {up.heading}: {shown(y)}"
        point = Point(name_of(record, series), name if is_label or has_names else "", x, y, hint)
        panels.setdefault(name_of(record, panel), []).append(point)
    signs = (1 if across.more_is_better else -1, 1 if up.more_is_better else -1)
    notes = [f"Not drawn: {left_out:,} of {len(records):,} cases, with no value on these axes."]
    chart = Chart(
        title=view.title,
        style=view.style,
        x_heading=across.heading,
        y_heading=up.heading,
        series=list(dict.fromkeys(name_of(record, series) for record in records)),
        panels=panels,
        log=view.log,
        has_names=has_names,
        better=signs if view.front and not has_names else None,
        notes=notes if left_out else [],
    )
    return _limited(chart)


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
