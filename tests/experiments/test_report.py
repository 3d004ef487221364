"""The tables of a report, and the key that asks for them."""

import csv
import re
import shutil
import subprocess

import pytest

import lzloom
from lzloom._experiments.report.keys import read_views
from lzloom._spec.tree import from_yaml
from support.rows import ODD_LABELS, markdown_in, odd_rows, report, row

pytestmark = pytest.mark.usefixtures("no_plots")


def csv_in(folder):
    with open(folder / "results.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_derived_columns(tmp_path):
    report(tmp_path, [row(decode_seconds=0.1, variables={"trie": "hash", "threads": "2"})])
    [line] = csv_in(tmp_path)
    expected = {"ratio": 0.25, "bits_per_byte": 2, "mb_per_second": 4, "decode_mb_per_second": 20}
    expected |= {"ns_per_byte": 250, "memory_per_byte": 2.097152, "seconds_per_phrase": 0.0005}
    assert {key: float(line[key]) for key in expected} == pytest.approx(expected)
    assert (line["input_bytes"], line["compressed_bytes"]) == ("2000000", "500000")
    assert (line["trie"], line["$threads"], line["index_per_byte"]) == ("hash", "2", "")


def test_new_columns_come_after_those_of_the_first_release(tmp_path):
    report(
        tmp_path, [row(space={"trie": 3_000_000, "stack": 1_000_000}, cpu_seconds=2, stale=True)]
    )
    [line] = csv_in(tmp_path)
    added = dict(list(line.items())[list(line).index("key") + 1 :])
    expected = {"cpu_seconds": "2", "space_bytes": "4000000", "space_per_byte": "2.0"}
    assert added.items() >= (expected | {"stale": "True"}).items()


def test_a_querys_speed_is_that_of_its_range(tmp_path):
    query = {"task": "query", "query_length": 1000, "seconds": 0.001}
    report(tmp_path, [row(index="tree", index_bytes=6_000_000, **query), row("other", **query)])
    indexed, plain = csv_in(tmp_path)
    keys = ("mb_per_second", "index_per_byte", "seconds_per_phrase")
    assert [float(indexed[key]) for key in keys] == pytest.approx([1, 3, 1e-6])
    assert plain["seconds_per_phrase"] == ""


def test_csv_has_no_formulas(tmp_path):
    report(tmp_path, odd_rows())
    lines = csv_in(tmp_path)
    assert len(lines) == len(odd_rows())
    assert not [cell for line in lines for cell in line.values() if re.match(r"\s*[-+=@]", cell)]
    assert {"'=1+1", ODD_LABELS[1], "Köppl é ß 中文 😀"} <= {line["pipeline"] for line in lines}


def test_markdown_keeps_labels(tmp_path):
    report(tmp_path, odd_rows())
    cells = markdown_in(tmp_path)
    assert {len(line) for line in cells} == {len(cells[0])}
    assert set(filter(str.isprintable, ODD_LABELS)) < {line[1] for line in cells}
    bare = re.sub(r"\\.", "", (tmp_path / "results.md").read_text("utf-8"))
    assert not set(bare) & set("<[`*_$\0")


def test_latex_keeps_labels(tmp_path):
    report(tmp_path, odd_rows())
    text = (tmp_path / "results.tex").read_text("ascii")
    assert "\n{[}1cm{]} a &" in text
    assert "\n{*}b{*} &" in text
    assert r"\_x \$\textbackslash{}frac\$ 50\% \#1 \& \{y\}" in text
    assert r"K\"{o}ppl \'{e} \ss{} \textbackslash{}u4e2d" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no TeX")
def test_latex_compiles(tmp_path):
    rows = odd_rows() + [row(f"file {n}") for n in range(100)]
    rows[-1] |= {"stale": True, "noisy": True}
    key = """tables:
      - {values: ratio}
      - {title: '%]', columns: pipeline, values: [seconds, phrases], best: true}
      - {title: Sum, rows: input, values: seconds, total: sum, best: true, baseline: lzss}"""
    report(tmp_path, rows, key)
    paper = r"\documentclass{article}\begin{document}\input{results.tex}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60, check=False)
    assert done.returncode == 0, done.stdout
    assert b"Float too large" not in done.stdout
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "paper.aux").read_text())
    assert {"tab:ratio", "tab:ratio-2", "tab:sum"} < set(labels)
    assert len(set(labels)) == (tmp_path / "results.tex").read_text().count(r"\caption{")


def test_a_given_table_hides_no_case(tmp_path):
    rows = [
        row("a", pipeline, phrases=phrases, variables={"t": t})
        for pipeline, t, phrases in [("p", "1", 10), ("p", "2", 20), ("q", "1", 3000)]
    ]
    rows.append(row("a", "q", status="timeout", variables={"t": "2"}))
    report(tmp_path, rows, "tables: [{rows: input, columns: pipeline, values: [phrases]}]")
    assert markdown_in(tmp_path) == [
        ["Input", "t", "Phrases: p", "Phrases: q"],
        ["a", "1", "10", "3,000"],
        ["a", "2", "20", "timeout"],
    ]


def test_a_variable_that_has_the_columns_leaves_the_labels(tmp_path):
    labels = ["x: {{a: 4, b: {}}}", "y (n={})"]
    rows = [
        row(pipeline=label.format(n), phrases=n, variables={"n": str(n)})
        for label in labels
        for n in (4, 8)
    ]
    report(tmp_path, rows, "tables: [{rows: pipeline, columns: n, values: phrases}]")
    assert markdown_in(tmp_path)[1:] == [["x: {a: 4}", "4", "8"], ["y", "4", "8"]]


@pytest.mark.parametrize("task", ["compress", "factorize", "query"])
@pytest.mark.parametrize(
    "case",
    [
        row(status="crash", reason="signal 11"),
        row(input_bytes=0, seconds=0.0, memory_bytes=0, phrases=0, phases={"parse": 0.0}),
        {"input": "text", "pipeline": "lzss", "status": "ok"},
    ],
    ids=["failed", "empty", "old"],
)
def test_rows_with_little_to_show(tmp_path, task, case):
    plots = (
        "[{x: seconds, y: phrases, log: [x, y], front: true}, {x: input, y: seconds, style: bars}]"
    )
    report(tmp_path, [case | {"task": task}], f"plots: {plots}")
    assert [line["status"] for line in csv_in(tmp_path)] == [case["status"]]
    assert markdown_in(tmp_path)[1][:2] == ["text", "lzss"]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert ("signal 11" in page) == (case["status"] == "crash")


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("plot: []", "Did you mean 'plots'"),
        ("tables: [{rows: input}]", "needs 'values'"),
        ("tables: [{values: [phrase]}]", "Did you mean 'phrases'"),
        ("tables: [{values: [ratio]}]", "the task 'factorize' has no 'ratio'"),
        ("tables: [{values: [seconds, seconds]}]", "given twice"),
        ("tables: [{rows: seconds, values: seconds}]", "does not fit here"),
        ("tables: [{rows: n, columns: n, values: seconds}]", "among the rows"),
        ("plots: [{x: n}]", "needs 'x' and 'y'"),
        ("plots: [{x: $n, y: seconds}]", "without the '$'"),
        ("plots: [{x: n, y: seconds, style: pie}]", "pie"),
        ("plots: [{x: n, y: seconds, log: z}]", "'z'"),
        ("plots: [{x: input, y: seconds, log: x}]", "cannot be logarithmic"),
        ("plots: [{x: n, y: seconds, style: bars, front: true}]", "no Pareto front"),
        ("baseline: lzs", "no pipeline has the label 'lzs'. Did you mean 'lzss'"),
        ("tables: [{values: seconds, baseline: lzss $m}]", "no pipeline has the label"),
        ("tables: [{values: seconds, total: mean}]", "geomean"),
        ("tables: [{values: space}]", "does not fit here"),
        ("width: 8", "expected 'column', 'page', or a width"),
        ("width: 1cm", "from 4cm to 60cm"),
        ("plots: [{x: n, y: parts}]", "has no 'parts'"),
        ("plots: [{x: n, y: space, style: lines}]", "stacked bars"),
        ("plots: [{x: n, y: space, log: y}]", "cannot be logarithmic"),
        ("plots: [{x: n, y: seconds, along: n}]", "another place"),
        ("plots: [{x: phrases, y: seconds, along: n, style: points}]", "needs the style"),
        ("plots: [{x: n, y: seconds, ylim: 3}]", "expected two limits"),
        ("plots: [{x: n, y: seconds, ylim: [3, 3]}]", "less than the second"),
        ("plots: [{x: n, y: seconds, xlim: [0, nan]}]", "expected a number"),
        ("plots: [{x: n, y: seconds, ylim: [0, 1], log: y}]", "no place for 0"),
        ("plots: [{x: input, y: seconds, xlim: [0, 1]}]", "x has names"),
        ("plots: [{x: n, y: seconds, style: bars, ylim: [1, 2]}]", "bars start at zero"),
        ("plots: [{x: n, y: seconds, style: bars, ylim: [2, 3], baseline: lzss}]", "must hold 1"),
        ("plots: [{x: n, y: seconds, guides: {x: 1, y: 1}}]", "one of 'x', 'y' and 'points'"),
        ("plots: [{x: n, y: seconds, guides: {points: [[1, 2]]}}]", "two points or more"),
    ],
)
def test_a_bad_key_is_refused_with_its_line(key, message):
    with pytest.raises(lzloom.SpecError, match=f"^e.yaml:2: .*{re.escape(message)}"):
        node = from_yaml(f"title: T\n{key}", "e.yaml")
        read_views(node, "factorize", ["n"], "e", [("lzss", {"n": "1"})])
