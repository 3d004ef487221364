"""Fills tables, for any format."""

from __future__ import annotations

import collections
from collections.abc import Sequence
from typing import NamedTuple

from lzloom._experiments.report import readings
from lzloom._experiments.report.columns import Record, column, is_measured, label, number, shown
from lzloom._experiments.report.grouping import (
    name_of,
    of_the_inputs,
    telling_apart,
    without,
    without_repeats,
)
from lzloom._experiments.report.totals import NAMES, Totals
from lzloom._experiments.report.views import TableView
from lzloom._experiments.results import PENDING

MISSING = "\N{EN DASH}"


class Cell(NamedTuple):
    """Its text, and the number by which it sorts."""

    text: str
    value: float | None = None
    failed: bool = False
    marks: str = ""
    is_best: bool = False


class Heading(NamedTuple):
    """A column's name. Neighbours may share a group, which stands above them."""

    text: str
    is_number: bool = False
    group: str = ""


class Table(NamedTuple):
    """Columns of labels come first. `totals` are rows below the others."""

    title: str
    headings: list[Heading]
    rows: list[list[Cell]]
    totals: Sequence[list[Cell]] = ()
    notes: Sequence[str] = ()


def table_of(view: TableView, records: list[Record]) -> Table:
    """Cases that would share a cell get rows of their own."""
    across = [view.columns] if view.columns else []
    named, of_inputs = [*view.rows, *across], of_the_inputs(records)
    records = readings.with_baseline(records, view.baseline)
    notes = readings.notes_on_gaps(records, list(view.values))
    records = [r | {"whole_input": label(r, "input")} for r in records]
    records = without(without_repeats(records, named, view.values), named)
    inputs = of_inputs[1:]  # what the totals are over: the variables, if one input is left
    if len({record["input"] for record in records}) > 1 or not set(inputs) & set(named):
        records = [record | {"whole_input": record["input"]} for record in records]
        inputs = of_the_inputs(records)
    totals = Totals(view.total, records, view.values) if view.total else None
    down = [*view.rows, *telling_apart(records, [*named, *(inputs if totals else ())])]
    if totals and set(inputs) & set(named):  # each input is shown as well
        down += telling_apart(records, [*down, *across])
    elif totals:
        records = _as_totals(view, records, [], inputs)
    lines, groups = _grid(view, records, down, inputs if totals else [])
    cells = {
        (line, group, key): _cell(cases.get(group, []), key, totals, view.baseline is not None)
        for line, cases in lines.items()
        for group in groups
        for key in view.values
    }
    if view.best:
        _mark_best(cells, [*down, view.columns], _contested(view, down, of_inputs))
    body: list[list[Cell]] = []
    foot: list[list[Cell]] = []
    for line, cases in lines.items():
        first = next(iter(cases.values()))[0]
        row = [label_cell(first, key) for key in down]
        row += [cells[line, group, key] for group in groups for key in view.values]
        (foot if line[0] and set(inputs) & set(down) else body).append(row)
    if view.baseline is not None:
        notes.insert(0, f"Relative to {readings.baseline_in_words(view.baseline)}.")
    notes += totals.notes() if totals else []
    notes += readings.notes_on(cell.marks for cell in cells.values())
    return Table(view.title, _headings(view, records, down, groups), body, foot, notes)


_Line = tuple[bool, tuple[str, ...]]  # whether it is one of totals, and its labels
_Cells = dict[tuple[_Line, str, str], Cell]


def _as_totals(
    view: TableView, records: list[Record], keys: list[str], inputs: list[str]
) -> list[Record]:
    """The cases with the total's name for their input, so that they meet in one cell."""
    names = dict.fromkeys(inputs, "") | dict.fromkeys(keys[:1], NAMES[view.total or "sum"])
    return [record | names | {"is_total": True} for record in records]


def _grid(
    view: TableView, records: list[Record], down: list[str], inputs: list[str]
) -> tuple[dict[_Line, dict[str, list[Record]]], list[str]]:
    """The cases of each row and group of columns, and the groups."""
    across = [view.columns] if view.columns else []
    if in_rows := [key for key in down if key in inputs]:
        records = records + _as_totals(view, records, in_rows, in_rows)
    if view.columns in inputs:
        totals = _as_totals(view, records, across, across)
        records = records + [r for r in totals if not in_rows or r[in_rows[0]] in NAMES.values()]
    lines: dict[_Line, dict[str, list[Record]]] = {}
    for record in records:
        line = (bool(in_rows) and "is_total" in record, tuple(label(record, key) for key in down))
        lines.setdefault(line, {}).setdefault(name_of(record, across), []).append(record)
    return lines, list(dict.fromkeys(name_of(record, across) for record in records))


def _headings(
    view: TableView, records: list[Record], down: list[str], groups: list[str]
) -> list[Heading]:
    values = [readings.heading_of(key, records, view.baseline) for key in view.values]
    headings = [Heading(column(key, records).heading) for key in down]
    for group in groups:
        name = group or (MISSING if view.columns else "")
        if view.columns and len(values) == 1:
            headings.append(Heading(name, True, values[0]))
        else:
            headings += [Heading(value, True, name) for value in values]
    return headings


def label_cell(record: Record, key: str) -> Cell:
    """A variable's value sorts as a number, if it is one."""
    return Cell(label(record, key) or MISSING, number(record, key) if key[0] == "$" else None)


def _cell(cases: list[Record], key: str, totals: Totals | None, is_relative: bool) -> Cell:
    if not cases:
        return Cell(MISSING)
    is_total, status = "is_total" in cases[0], cases[0]["status"]
    found = totals.of(cases, key) if totals and is_total else readings.reading(cases[0], key)
    if found:
        text = shown(found.value, is_relative and is_measured(key))
        return Cell(text, found.value, marks=found.marks)
    if is_total or status == "ok":
        return Cell(MISSING)
    return Cell(status, failed=status != PENDING)


def _contested(view: TableView, down: list[str], inputs: list[str]) -> str | None:
    """The label or variable in which cells differ that compete for being the best."""
    named = [view.columns, *reversed(view.rows)]
    choices = [*(key for key in ("pipeline", "index") if key in named), *named, *down]
    rivals = [key for key in choices if key and key not in inputs]
    return next(iter(rivals), view.columns or next(iter(down), None))


def _mark_best(cells: _Cells, keys: list[str | None], contested: str | None) -> None:
    contests = collections.defaultdict(list)
    for place, cell in cells.items():
        (is_total, labels), group, figure = place
        if cell.value is not None and is_measured(figure):
            pairs = zip(keys, (*labels, group), strict=True)
            rest = tuple(text for key, text in pairs if key != contested)
            contests[figure, is_total, rest].append(place)
    for (figure, _, _), places in contests.items():
        pick = max if column(figure, []).more_is_better else min
        best = pick((cells[place] for place in places), key=lambda cell: cell.value or 0)
        for place in places if len(places) > 1 else ():
            cells[place] = cells[place]._replace(is_best=cells[place].text == best.text)


def groups_of(headings: list[Heading]) -> list[tuple[str, int]]:
    """The row above the headings, with each group's width. It is empty without groups."""
    groups: list[tuple[str, int]] = []
    for heading in headings:
        width = groups.pop()[1] if groups and groups[-1][0] == heading.group else 0
        groups.append((heading.group, width + 1))
    return groups if any(name for name, _ in groups) else []
