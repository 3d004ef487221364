"""The results as CSV, Markdown and LaTeX."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from lzloom._experiments.report.columns import NUMBERS, Record, variables_in
from lzloom._experiments.report.escapes import for_csv, for_latex, for_markdown
from lzloom._experiments.report.tables import Table, groups_of

_FIRST = ("input", "pipeline", "status")
_LAST = ("task", "store", "verified", "reason", "spec", "index", "input_sha256", "started", "key")
_PAGE_ROWS, _PAGE_COLUMNS = 36, 8


def as_csv(records: list[Record]) -> str:
    """A variable keeps its `$` only if a column has its name."""
    fixed = {*_FIRST, *NUMBERS, *_LAST}
    keys = [*_FIRST, *variables_in(records), *NUMBERS, *_LAST]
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
        return f"| {' | '.join(map(for_markdown, texts))} |"

    yield f"## {for_markdown(table.title)}\n"
    yield line(f"{h.group}: {h.text}" if h.group else h.text for h in table.headings)
    yield "|" + "".join(" ---: |" if h.is_number else " --- |" for h in table.headings)
    yield from (line(cell.text for cell in row) for row in table.rows)


def as_latex(tables: list[Table]) -> str:
    """Floats for `\\input`. A table that is too long or too wide for a page goes on in another."""
    floats = []
    for table in tables:
        parts = list(_parts(table))
        for count, part in enumerate(parts, 1):
            title = f"{part.title} ({count} of {len(parts)})" if len(parts) > 1 else part.title
            floats.append("\n".join(_latex(part._replace(title=title))) + "\n")
            if len(floats) % 12 == 0:  # LaTeX holds only so many floats
                floats[-1] += "\\clearpage\n"
    return "\n".join(floats)


def _parts(table: Table) -> Iterator[Table]:
    labels = [at for at, heading in enumerate(table.headings) if not heading.is_number]
    numbers = range(len(labels), len(table.headings))
    group = max((width for name, width in groups_of(table.headings) if name), default=1)
    step = _PAGE_COLUMNS // group * group or _PAGE_COLUMNS
    for left in range(0, len(numbers) or 1, step):
        kept = [*labels, *numbers[left : left + step]]
        for top in range(0, len(table.rows) or 1, _PAGE_ROWS):
            rows = [[row[at] for at in kept] for row in table.rows[top : top + _PAGE_ROWS]]
            yield Table(table.title, [table.headings[at] for at in kept], rows)


def _latex(table: Table) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    yield r"\begin{table}[htbp]"
    yield r"\centering\small"
    yield rf"\caption{{{for_latex(table.title)}}}"
    yield rf"\begin{{tabular}}{{{''.join('r' if h.is_number else 'l' for h in table.headings)}}}"
    yield r"\hline"
    if groups := groups_of(table.headings):
        yield line(rf"\multicolumn{{{width}}}{{c}}{{{for_latex(name)}}}" for name, width in groups)
    yield line(for_latex(heading.text) for heading in table.headings)
    yield r"\hline"
    yield from (line(for_latex(cell.text) for cell in row) for row in table.rows)
    yield r"\hline"
    yield r"\end{tabular}"
    yield r"\end{table}"
