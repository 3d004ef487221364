"""Rows of results that are made by hand, and their reports."""

import html
import re

from lzloom._experiments.report import write_report
from lzloom._experiments.report.keys import read_views
from lzloom._experiments.results import row_of
from lzloom._spec.tree import from_yaml

ODD_LABELS = [
    "<script>document.title='ran'</script>",
    "\"><img src=x onerror=document.title='ran'>",
    "</title></text></svg><b>&amp;",
    "=1+1",
    " @SUM(A1)",
    "+1",
    "-1+1",
    "\t=1",
    "[1cm] a",
    "*b*",
    r"_x $\frac$ 50% #1 & {y} ~ ^ \input{z}",
    "a|b `c` [d](e) --f",
    "two\nlines\r\x00\x1b",
    "Köppl é ß 中文 😀",
    "not utf-8 \udcff",
]


def row(input="text", pipeline="lzss", **facts):
    described = {"input": input, "pipeline": pipeline, "input_bytes": 2_000_000, "variables": {}}
    described |= {"task": "compress", "spec": "[lzss, bit]", "input_sha256": "ab" * 32, "key": "k"}
    measured = {"compressed_bytes": 500_000, "phrases": 1000, "seconds": 0.5}
    measured |= {"memory_bytes": 2**22, "phases": {"parse": 0.4, "code": 0.1}}
    is_ok = facts.setdefault("status", "ok") == "ok"
    return row_of(described, measured if is_ok else {}) | facts


def odd_rows():
    rows = [row(pipeline=name, phases={name: 1}, seconds=n) for n, name in enumerate(ODD_LABELS, 1)]
    rows += [row(name, status="crash", reason=name, machine={"name": name}) for name in ODD_LABELS]
    return [*rows, row(ODD_LABELS[2], "other")]


def report(folder, rows, key="{}", title="Title"):
    """Write the report that the YAML text `key` asks for."""
    variables = list({name: None for row in rows for name in row.get("variables", ())})
    node, task = from_yaml(key, str(folder / "e.yaml")), rows[0].get("task", "compress")
    cases = [(row["pipeline"], row.get("variables", {})) for row in rows]
    write_report(folder, rows, read_views(node, task, variables, title, cases))


def markdown_in(folder):
    """The cells, without the lines under the headings."""
    lines = (folder / "results.md").read_text("utf-8").splitlines()
    rows = [line[2:-2].split(" | ") for line in lines if re.match(r"\| (?!---:? \|)", line)]
    return [[html.unescape(re.sub(r"\\(.)", r"\1", cell)) for cell in cells] for cells in rows]
