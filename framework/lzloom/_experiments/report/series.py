"""Sorts the cases of a plot into series."""

from __future__ import annotations

from lzloom._experiments.report.axis_keys import are_numbers
from lzloom._experiments.report.columns import LABELS, STACKS, Record, is_measured
from lzloom._experiments.report.grouping import name_of, telling_apart
from lzloom._experiments.report.views import PlotView


def panel_keys(view: PlotView) -> list[str]:
    """What names a panel."""
    return [view.panels] if view.panels else []


def is_level(view: PlotView, record: Record) -> bool:
    """Whether the case does not depend on x, and is a line across the panel."""
    return view.style == "lines" and view.x[0] == "$" and view.x not in record


def is_numeric(records: list[Record], key: str) -> bool:
    """Whether the values of a column, a label or a variable lie on a scale."""
    if key[0] != "$":
        return key not in LABELS
    return are_numbers({record[key] for record in records if record.get(key)})


def series_names(view: PlotView, records: list[Record]) -> list[str]:
    """The series of each case."""
    levels = [record for record in records if is_level(view, record)]
    of_levels = ["pipeline", *telling_apart(levels, ["pipeline", *panel_keys(view)])]
    keys = _series(view, records)
    return [name_of(record, of_levels if is_level(view, record) else keys) for record in records]


def _series(view: PlotView, records: list[Record]) -> list[str]:
    if view.style == "points" and view.series:
        return list(view.series)
    is_placed = view.style != "points" or not is_measured(view.x)
    shown_keys = [*view.series, *panel_keys(view), *([view.along or view.x] if is_placed else [])]
    placed = [r for r in records if view.along or not is_placed or r.get(view.x) is not None]
    keys = [*view.series, *telling_apart(placed, shown_keys)]
    is_named = "pipeline" in shown_keys or view.y in STACKS
    return keys or ([] if is_named else ["pipeline"])
