"""Fills tables, for any format."""

from __future__ import annotations

from typing import NamedTuple

from lzloom._experiments.report.columns import Record, column, label, number, shown
from lzloom._experiments.report.grouping import name_of, telling_apart, without
from lzloom._experiments.report.views import TableView

MISSING = "\N{EN DASH}"


class Cell(NamedTuple):
    """Its text, and the number by which it sorts."""

    text: str
    value: float | None = None
    failed: bool = False


class Heading(NamedTuple):
    """A column's name. Neighbours may share a group, which stands above them."""

    text: str
    is_number: bool = False
    group: str = ""


class Table(NamedTuple):
    """Columns of labels come first."""

    title: str
    headings: list[Heading]
    rows: list[list[Cell]]


def table_of(view: TableView, records: list[Record]) -> Table:
    """Cases that would share a cell get rows of their own."""
    across = [view.columns] if view.columns else []
    records = without(records, [*view.rows, *across])
    down = [*view.rows, *telling_apart(records, [*view.rows, *across])]
    groups = list(dict.fromkeys(name_of(record, across) for record in records))
    lines: dict[tuple[str, ...], dict[str, Record]] = {}
    for record in records:
        labels = tuple(label(record, key) for key in down)
        lines.setdefault(labels, {})[name_of(record, across)] = record
    values = {key: column(key, records) for key in view.values}
    headings = [Heading(column(key, records).heading) for key in down]
    for group in groups:
        name = group or (MISSING if across else "")
        if across and len(values) == 1:
            headings.append(Heading(name, True, values[view.values[0]].heading))
        else:
            headings += [Heading(value.heading, True, name) for value in values.values()]
    rows = []
    for cases in lines.values():
        row = [label_cell(next(iter(cases.values())), key) for key in down]
        for group in groups:
            row += [_cell(cases.get(group), key, value.scale) for key, value in values.items()]
        rows.append(row)
    return Table(view.title, headings, rows)


def label_cell(record: Record, key: str) -> Cell:
    """A variable's value sorts as a number, if it is one."""
    return Cell(label(record, key) or MISSING, number(record, key) if key[0] == "$" else None)


def _cell(record: Record | None, key: str, scale: float) -> Cell:
    value = None if record is None else number(record, key, scale)
    if value is not None:
        return Cell(shown(value), value)
    if record is not None and record["status"] != "ok":
        return Cell(record["status"], failed=True)
    return Cell(MISSING)


def groups_of(headings: list[Heading]) -> list[tuple[str, int]]:
    """The row above the headings, with each group's width. It is empty without groups."""
    groups: list[tuple[str, int]] = []
    for heading in headings:
        width = groups.pop()[1] if groups and groups[-1][0] == heading.group else 0
        groups.append((heading.group, width + 1))
    return groups if any(name for name, _ in groups) else []
