"""The results as CSV and Markdown."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from lzloom._experiments.report.columns import NUMBERS, Record, variables_in
from lzloom._experiments.report.escapes import for_csv, for_markdown
from lzloom._experiments.report.tables import Cell, Table

_FIRST = ("input", "pipeline", "status")
_LAST = ("task", "store", "verified", "reason", "spec", "index", "input_sha256", "started", "key")
_FIRST_ADDED = list(NUMBERS).index("cpu_seconds")
_ADDED = (*list(NUMBERS)[_FIRST_ADDED:], "noisy", "stale")  # last, so that no column of 0.1.0 moves


def as_csv(records: list[Record]) -> str:
    """A variable keeps its `$` only if a column has its name."""
    fixed = {*_FIRST, *NUMBERS, *_LAST, *_ADDED}
    numbers = [key for key in NUMBERS if key not in _ADDED]
    keys = [*_FIRST, *variables_in(records), *numbers, *_LAST, *_ADDED]
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(key if key[1:] in fixed else key.lstrip("$") for key in keys)
    for record in records:
        writer.writerow(for_csv(v) if isinstance(v, str) else v for v in map(record.get, keys))
    return output.getvalue()


def as_markdown(tables: list[Table]) -> str:
    """Each table under its title."""
    return "\n".join("\n".join(_markdown(table)) + "\n" for table in tables)


def _markdown(table: Table) -> Iterator[str]:
    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(texts)} |"

    yield f"## {for_markdown(table.title)}\n"
    yield line(for_markdown(f"{h.group}: {h.text}" if h.group else h.text) for h in table.headings)
    yield "|" + "".join(" ---: |" if h.is_number else " --- |" for h in table.headings)
    yield from (line(map(_cell, row)) for row in [*table.rows, *table.totals])
    yield from (f"\n{for_markdown(note)}" for note in table.notes)


def _cell(cell: Cell) -> str:
    text = for_markdown(cell.text)
    return (f"**{text}**" if cell.is_best else text) + cell.marks
