"""The report as one HTML page."""

from __future__ import annotations

import base64
import collections
import hashlib
import re
from collections.abc import Iterator
from importlib import resources
from typing import NamedTuple

from lzloom._experiments.report.columns import NUMBERS, Record, label, number
from lzloom._experiments.report.escapes import for_html
from lzloom._experiments.report.grouping import telling_apart, without
from lzloom._experiments.report.readings import count_of, marks_of, notes_on
from lzloom._experiments.report.tables import Cell, Heading, Table, groups_of, label_cell, table_of
from lzloom._experiments.report.views import TableView
from lzloom._experiments.results import PENDING

_PIXELS_PER_POINT = 2


class Picture(NamedTuple):
    """A plot, with the text of its SVG file."""

    title: str
    svg: str


def as_page(title: str, parts: list[Table | Picture], records: list[Record]) -> str:
    """Failures come first, and the details of the cases last."""
    details = [_figures(records), _specs(records), _inputs(records), _machines(records)]
    parts = [_failures(records), *parts, *details]
    parts = [part for part in parts if isinstance(part, Picture) or part.rows]
    style, script = _asset("page.css"), _asset("page.js")
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src {_digest(script)}"
    links = (f'<a href="#part-{n}">{for_html(part.title)}</a>' for n, part in enumerate(parts))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{for_html(title)}</title>\n<style>{style}</style>\n</head>\n<body>",
        f"<header><h1>{for_html(title)}</h1>\n<p>{for_html(_summary(records))}</p>",
        *map(_note, _warnings(records)),
        f"<nav>{' '.join(links)}</nav></header>\n<main>",
    ]
    for n, part in enumerate(parts):
        content = "\n".join(_table(part)) if isinstance(part, Table) else _inline(part.svg, n)
        lines.append(f'<section id="part-{n}"><h2>{for_html(part.title)}</h2>')
        lines.append(f'<div class="scroll">{content}</div>')
        lines += [*map(_note, part.notes if isinstance(part, Table) else ()), "</section>"]
    return "\n".join([*lines, f"</main>\n<script>{script}</script>\n</body>\n</html>\n"])


def _inline(svg: str, part: int) -> str:
    """The pictures of a page share their ids and style rules, so each gets ids of its own."""

    def tag(found: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1p{part}-", found[0])

    def size(found: re.Match[str]) -> str:
        return f'width="{float(found[1]) * _PIXELS_PER_POINT:.0f}"'

    svg = re.sub(r"(?s)<(metadata|style)\b.*?</\1>", "", svg[svg.index("<svg") :])
    svg = re.sub(r'width="([\d.]+)pt" height="[\d.]+pt"', size, svg, count=1)
    return re.sub("<[^>]*>", tag, svg)


def _note(text: str) -> str:
    return f'<p class="note">{for_html(text)}</p>'


def _warnings(records: list[Record]) -> Iterator[str]:
    marks = [marks_of(record, "seconds") for record in records]
    for mark in sorted(set("".join(marks))):
        yield f"{notes_on(mark)[0]} This marks {count_of(sum(mark in m for m in marks), 'case')}."


def _asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text("utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _summary(records: list[Record]) -> str:
    failed = len(_failed(records))
    pending = sum(record["status"] == PENDING for record in records)
    days = sorted({label(record, "started")[:10] for record in records} - {""})
    facts = [
        *sorted({f"Task: {record['task']}" for record in records if record.get("task")}),
        *(count_of(len({r.get(key) for r in records}), key) for key in ("input", "pipeline")),
        f"{count_of(len(records), 'case')}, {f'{failed:,}' if failed else 'none'} failed",
        f"{pending:,} not measured yet" if pending else "",
        " to ".join(dict.fromkeys(days[:1] + days[-1:])),
    ]
    return " · ".join(filter(None, facts))


def _listing(title: str, records: list[Record], keys: list[str]) -> Table:
    records = without(records, [])
    rows = dict.fromkeys(tuple(label_cell(record, key) for key in keys) for record in records)
    headings = [Heading(key[1:] if key[0] == "$" else key.capitalize()) for key in keys]
    return Table(title, headings, [list(row) for row in rows])


def _failures(records: list[Record]) -> Table:
    keys = ["input", "pipeline", *telling_apart(records, ["input", "pipeline"])]
    return _listing("Failures", _failed(records), [*keys, "status", "reason"])


def _failed(records: list[Record]) -> list[Record]:
    return [record for record in records if record["status"] not in ("ok", PENDING)]


def _figures(records: list[Record]) -> Table:
    values = tuple(key for key in NUMBERS if any(number(r, key) is not None for r in records))
    view = TableView(title="All figures", rows=("input", "pipeline"), values=values)
    return table_of(view, records)


def _specs(records: list[Record]) -> Table:
    index = ["index"] if any(record.get("index") for record in records) else []
    return _listing("Pipelines", records, ["pipeline", "spec", *index])


def _inputs(records: list[Record]) -> Table:
    rows = [
        [label_cell(r, "input"), Cell(f"{size:,}", size), label_cell(r, "input_sha256")]
        for r in {record.get("input"): record for record in records}.values()
        for size in [r.get("input_bytes") or 0]
    ]
    return Table("Inputs", [Heading("Input"), Heading("Bytes", True), Heading("SHA-256")], rows)


def _machines(records: list[Record]) -> Table:
    def in_words(facts: dict[str, object] | None) -> str:
        return ", ".join(_fact(name, value) for name, value in (facts or {}).items() if value)

    counts = collections.Counter(
        (in_words(record.get("machine")), in_words(record.get("versions"))) for record in records
    )
    del counts["", ""]
    rows = [[Cell(a), Cell(b), Cell(f"{n:,}", n)] for (a, b), n in counts.items()]
    headings = [Heading("Machine"), Heading("Versions"), Heading("Cases", True)]
    return Table("Machines and versions", headings, rows)


def _fact(name: str, value: object) -> str:
    if name == "memory_bytes" and isinstance(value, int):
        return f"{value / 2**30:.1f} GiB"
    if name in ("name", "system", "processor"):
        return str(value)
    return f"{value} cores" if name == "cores" else f"{name} {value}"


def _table(table: Table) -> Iterator[str]:
    kinds = [' class="number"' if heading.is_number else "" for heading in table.headings]
    yield "<table><thead>"
    if groups := groups_of(table.headings):
        cells = (f'<th colspan="{width}">{for_html(name)}</th>' for name, width in groups)
        yield f'<tr class="groups">{"".join(cells)}</tr>'
    yield "<tr>"
    for heading, kind in zip(table.headings, kinds, strict=True):
        yield f'<th scope="col"{kind}><button type="button">{for_html(heading.text)}</button></th>'
    yield "</tr></thead><tbody>"
    yield from (f"<tr>{''.join(map(_cell, row, kinds))}</tr>" for row in table.rows)
    yield "</tbody><tfoot>"
    yield from (f"<tr>{''.join(map(_cell, row, kinds))}</tr>" for row in table.totals)
    yield "</tfoot></table>"


def _cell(cell: Cell, kind: str) -> str:
    value = "" if cell.value is None else f' data-value="{cell.value}"'
    text = f"<em>{for_html(cell.text)}</em>" if cell.failed else for_html(cell.text)
    text = f"<strong>{text}</strong>" if cell.is_best else text
    marks = f"<sup>{cell.marks}</sup>" if cell.marks else ""
    return f"<td{kind}{value}>{text}{marks}</td>"
