"""Tables as LaTeX that needs no package."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Iterable, Iterator

from lzloom._experiments.report.escapes import for_latex, slugs, visible
from lzloom._experiments.report.tables import Cell, Table, groups_of

_LINES, _WIDTH, _LABEL, _HEADING = 40, 120, 28, 11  # of a page and of its cells, in characters


def as_latex(tables: list[Table]) -> str:
    """Floats for `\\input`. A table that is too long or too wide for a page goes on in another."""
    parts = [part for table in tables for part in _numbered(list(_parts(table)))]
    labels = slugs("tab:", (title for title, _ in parts))
    floats = []
    for (_, part), label in zip(parts, labels, strict=True):
        floats.append("\n".join(_float(part, label)) + "\n")
        if len(floats) % 12 == 0:  # LaTeX holds only so many floats
            floats[-1] += "\\clearpage\n"
    return "\n".join(floats)


def _numbered(parts: list[Table]) -> Iterator[tuple[str, Table]]:
    for count, part in enumerate(parts, 1):
        title = f"{part.title} ({count} of {len(parts)})" if len(parts) > 1 else part.title
        yield part.title, part._replace(title=title)


def _lines(text: str, width: int) -> list[str]:
    return textwrap.wrap(visible(text), width, break_long_words=False, break_on_hyphens=False)


def _width(table: Table, at: int) -> int:
    cells = [min(len(visible(row[at].text)), _LABEL) for row in [*table.rows, *table.totals]]
    return 2 + max([*cells, *map(len, _lines(table.headings[at].text, _HEADING)), 0])


def _runs(sizes: list[int], room: int) -> Iterator[slice]:
    """As many neighbours at a time as fit, and at least one."""
    start, used = 0, 0
    for at, size in enumerate(sizes):
        if used and used + size > room:
            yield slice(start, at)
            start, used = at, 0
        used += size
    yield slice(start, None)


def _parts(table: Table) -> Iterator[Table]:
    headings = table.headings
    labels = [at for at, heading in enumerate(headings) if not heading.is_number]
    room = _WIDTH - sum(_width(table, at) for at in labels)
    blocks: list[list[int]] = []  # a group stays together, if it fits
    for _, found in itertools.groupby(
        range(len(labels), len(headings)), lambda n: headings[n].group
    ):
        group = list(found)
        blocks += [group[run] for run in _runs([_width(table, at) for at in group], room)]
    every = [*table.rows, *table.totals]
    heights = [max(len(_lines(cell.text, _LABEL)) for cell in row) for row in every]
    for across in _runs([sum(_width(table, at) for at in block) for block in blocks], room):
        kept = [*labels, *itertools.chain(*blocks[across])]
        for down in _runs(heights, _LINES - 2 * len(table.notes)):
            rows = [[row[at] for at in kept] for row in every[down]]
            body = max(0, len(table.rows) - down.start)
            yield table._replace(
                headings=[headings[at] for at in kept], rows=rows[:body], totals=rows[body:]
            )


def _cell(cell: Cell) -> str:
    """Marks hang beside the column, so that the digits stay in line."""
    text = rf"\textbf{{{_label(cell.text)}}}" if cell.is_best else _label(cell.text)
    return text + (rf"\rlap{{{for_latex(cell.marks)}}}" if cell.marks else "")


def _label(text: str) -> str:
    if len(_lines(text, _LABEL)) < 2:
        return for_latex(text)
    return rf"\parbox[t]{{{_LABEL // 2}em}}{{\raggedright {for_latex(text)}\strut}}"


def _heading(text: str, width: int, side: str) -> str:
    lines = _lines(text, width)
    if len(lines) < 2:
        return for_latex(text)
    stack = r"\\".join(map(for_latex, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"


def _float(table: Table, label: str) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    sides = "".join("r" if heading.is_number else "l" for heading in table.headings)
    yield r"\begin{table}[htbp]"
    yield rf"\caption{{{for_latex(table.title)}}}"
    yield rf"\label{{{label}}}"
    yield r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}"
    yield r"\renewcommand{\arraystretch}{1.15}"
    yield rf"\centerline{{\begin{{tabular}}{{{sides}}}"  # a wide one uses both margins
    yield r"\hline"
    if groups := groups_of(table.headings):
        yield line(
            rf"\multicolumn{{{width}}}{{c}}{{{_heading(name, _HEADING * width, 'c')}}}"
            for name, width in groups
        )
    pairs = zip(table.headings, sides, strict=True)
    yield line(_heading(heading.text, _HEADING, side) for heading, side in pairs)
    yield r"\hline"
    for rows in filter(None, (table.rows, table.totals)):
        yield from (line(map(_cell, row)) for row in rows)
        yield r"\hline"
    yield r"\end{tabular}}"
    if table.notes:
        yield rf"\smallskip{{\centering {for_latex(' '.join(table.notes))}\par}}"
    yield r"\end{table}"
