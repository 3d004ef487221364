"""The report as one HTML page."""

from __future__ import annotations

import base64
import collections
import hashlib
from collections.abc import Iterator
from importlib import resources

from lzloom._experiments.report.columns import NUMBERS, Record, label, number
from lzloom._experiments.report.drawing import Drawing, as_svg
from lzloom._experiments.report.escapes import for_html
from lzloom._experiments.report.grouping import telling_apart
from lzloom._experiments.report.tables import Cell, Heading, Table, groups_of, label_cell, table_of
from lzloom._experiments.report.views import TableView


def as_page(title: str, parts: list[Table | Drawing], records: list[Record]) -> str:
    """Failures come first, and the details of the cases last."""
    details = [_figures(records), _specs(records), _inputs(records), _machines(records)]
    parts = [p for p in [_failures(records), *parts, *details] if isinstance(p, Drawing) or p.rows]
    style, script = _asset("page.css"), _asset("page.js")
    policy = f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}"
    links = (f'<a href="#part-{n}">{for_html(part.title)}</a>' for n, part in enumerate(parts))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{for_html(title)}</title>\n<style>{style}</style>\n</head>\n<body>",
        f"<header><h1>{for_html(title)}</h1>\n<p>{for_html(_summary(records))}</p>",
        f"<nav>{' '.join(links)}</nav></header>\n<main>",
    ]
    for n, part in enumerate(parts):
        content = as_svg(part) if isinstance(part, Drawing) else "\n".join(_table(part))
        lines.append(f'<section id="part-{n}"><h2>{for_html(part.title)}</h2>')
        lines.append(f'<div class="scroll">{content}</div></section>')
    return "\n".join([*lines, f"</main>\n<script>{script}</script>\n</body>\n</html>\n"])


def _asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text("utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _summary(records: list[Record]) -> str:
    def count(amount: int, noun: str) -> str:
        return f"{amount:,} {noun}{'' if amount == 1 else 's'}"

    failed = sum(record["status"] != "ok" for record in records)
    days = sorted({label(record, "started")[:10] for record in records} - {""})
    facts = [
        *sorted({f"Task: {record['task']}" for record in records if record.get("task")}),
        *(count(len({r.get(key) for r in records}), key) for key in ("input", "pipeline")),
        f"{count(len(records), 'case')}, {f'{failed:,}' if failed else 'none'} failed",
        " to ".join(dict.fromkeys(days[:1] + days[-1:])),
    ]
    return " · ".join(filter(None, facts))


def _listing(title: str, records: list[Record], keys: list[str]) -> Table:
    rows = dict.fromkeys(tuple(label_cell(record, key) for key in keys) for record in records)
    headings = [Heading(key[1:] if key[0] == "$" else key.capitalize()) for key in keys]
    return Table(title, headings, [list(row) for row in rows])


def _failures(records: list[Record]) -> Table:
    keys = ["input", "pipeline", *telling_apart(records, ["input", "pipeline"])]
    failed = [record for record in records if record["status"] != "ok"]
    return _listing("Failures", failed, [*keys, "status", "reason"])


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
    yield "</tbody></table>"


def _cell(cell: Cell, kind: str) -> str:
    value = "" if cell.value is None else f' data-value="{cell.value}"'
    text = f"<em>{for_html(cell.text)}</em>" if cell.failed else for_html(cell.text)
    return f"<td{kind}{value}>{text}</td>"
