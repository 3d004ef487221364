"""Baselines, totals, best values, marks and labels in tables."""

import pytest

from support.rows import markdown_in, report, row

pytestmark = pytest.mark.usefixtures("no_plots")
DASH = "\N{EN DASH}"


@pytest.fixture
def table(tmp_path):
    """The cells below the headings, and the text of the notes."""

    def fill(rows, keys):
        report(tmp_path, rows, f"tables: [{{{keys}}}]")
        notes = (tmp_path / "results.md").read_text("utf-8").rpartition("|")[2]
        return markdown_in(tmp_path)[1:], " ".join(notes.replace("\\", "").split())

    return fill


def two_by_two():
    figures = {"a": (1_000_000, {"p": 1, "q": 2}), "b": (9_000_000, {"p": 1, "q": 8})}
    return [
        row(input, pipeline, input_bytes=size, seconds=time, compressed_bytes=time * 100_000)
        for input, (size, times) in figures.items()
        for pipeline, time in times.items()
    ]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("values: compressed_bytes, total: sum", ["Sum", "200,000", "1,000,000"]),
        ("values: ratio, total: sum", ["Sum", "0.0200", "0.100"]),
        ("values: mb_per_second, total: sum", ["Sum", "5.00", "1.00"]),
        ("values: mb_per_second, total: sum, baseline: p", ["Sum", "1.000", "0.200"]),
        ("values: seconds, total: geomean", ["Geometric mean", "1.00", "4.00"]),
        ("values: seconds, total: geomean, baseline: q", ["Geometric mean", "0.250", "1.000"]),
    ],
)
def test_totals_wherever_the_inputs_are(table, keys, expected):
    assert table(two_by_two(), f"rows: input, columns: pipeline, {keys}")[0][-1] == expected
    beside, _ = table(two_by_two(), f"rows: pipeline, columns: input, {keys}")
    alone, _ = table(two_by_two(), f"rows: pipeline, {keys}")
    assert [[line[0], line[3]] for line in beside] == alone
    assert alone == [["p", expected[1]], ["q", expected[2]]]


def test_totals_never_cover_different_inputs(table):
    rows = [*two_by_two(), row("c", "p", status="crash"), row("c", "q", status="crash")]
    rows[3] = row("b", "q", status="timeout")
    cells, notes = table(rows, "rows: input, columns: pipeline, values: seconds, total: sum")
    assert cells[-1] == ["Sum", "2", DASH]
    assert "has a value for: c. It is not given where an input lacks a value." in notes


def test_a_total_covers_inputs_that_a_variable_names(table):
    rows = [
        row(f"fib {n}", f"p{t}", phrases=n * t, variables={"n": str(n), "t": str(t)})
        for n in (10, 20)
        for t in (1, 2)
    ]
    cells, _ = table(rows, "rows: n, columns: t, values: phrases, total: sum")
    assert cells == [["10", "10", "20"], ["20", "20", "40"], ["Sum", "30", "60"]]
    cells, _ = table(rows, "rows: [input, t], columns: n, values: phrases, total: sum")
    assert cells == [["fib", "1", "10", "20", "30"], ["fib", "2", "20", "40", "60"]]
    rows += [case | {"input": case["input"].replace("fib", "dna")} for case in rows]
    cells, _ = table(rows, "rows: n, columns: t, values: phrases, total: sum")
    assert cells == [["10", "20", "40"], ["20", "40", "80"]]


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ([row("b", "p", status="crash")], "The baseline failed on b."),
        ([row("b", "p", seconds=0)], "The baseline has zero or no value on b."),
        ([row("b", "p", status="pending")], "1 of 4 cases. The baseline is not measured yet on b."),
        ([], "The baseline has no matching case on b."),
    ],
)
def test_a_baseline_with_nothing_to_compare_with(table, case, note):
    rows = two_by_two()
    rows[2:3] = case
    cells, notes = table(rows, "rows: input, columns: pipeline, values: seconds, baseline: p")
    assert (cells[0], cells[1][2]) == (["a", "1.000", "2.000"], DASH)
    assert note in notes


@pytest.mark.parametrize(
    ("baseline", "expected"),
    [("p", ["3.000", "3.000"]), ("p (n=$n)", ["3.000", "3.000"]), ("p (n=1)", ["3.000", "6.000"])],
)
def test_a_baseline_with_variables(table, baseline, expected):
    rows = [
        row(pipeline=f"{name} (n={n})", phrases=n * factor, variables={"n": str(n)})
        for name, factor in (("p", 1), ("q", 3))
        for n in (1, 2)
    ]
    cells, _ = table(rows, f"rows: pipeline, columns: n, values: phrases, baseline: '{baseline}'")
    assert cells[1] == ["q", *expected]


def test_the_best_is_among_pipelines_in_every_format(table, tmp_path):
    keys = "values: [seconds, mb_per_second], best: true"
    cells, _ = table(two_by_two(), f"rows: input, columns: pipeline, {keys}")
    assert cells[1] == ["b", "**1**", "**9.00**", "8", "1.12"]
    assert r"b & \textbf{1} & \textbf{9.00} & 8 &" in (tmp_path / "results.tex").read_text()
    assert "<strong>9.00</strong>" in (tmp_path / "report.html").read_text("utf-8")
    cells, _ = table(two_by_two(), f"rows: [input, pipeline], {keys}")
    assert [line[3] for line in cells] == ["**1.00**", "0.500", "**9.00**", "1.12"]


def test_marks_and_what_they_mean(table, tmp_path):
    rows = [row(pipeline="p", noisy=True), row(pipeline="q", stale=True), row(status="pending")]
    cells, notes = table(rows, "rows: pipeline, values: [phrases, mb_per_second]")
    assert cells == [["p", "1,000", "4.00‡"], ["q", "1,000†", "4.00†"], ["lzss", *["pending"] * 2]]
    assert notes == (
        "Not measured yet: 1 of 3 cases. † Measured by another version of lzloom. "
        "‡ The timed rounds disagree."
    )
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "3 cases, none failed · 1 not measured yet" in page
    assert "Failures" not in page
    cells, _ = table(rows[:2], "rows: pipeline, values: phrases, baseline: q")
    assert cells[0] == ["p", "1.000†"]


def test_a_value_is_not_repeated_for_a_variable_that_it_does_not_depend_on(table):
    rows = [
        row(task="query", index="cdawg", index_bytes=7, variables={"n": str(n)})
        | {"query_length": n, "seconds": n, "build_seconds": built}
        for n, built in ((1, 5), (2, 3), (3, 4))
    ]
    assert table(rows, "rows: input, values: [index_bytes, build_seconds]")[0] == [
        ["text", "7", "4"]
    ]
    assert table(rows, "rows: input, values: phrases")[0] == [["text", "1,000"]]
    assert len(table(rows, "rows: input, values: seconds")[0]) == 3
    assert len(table(rows, "rows: n, values: index_bytes")[0]) == 3


@pytest.mark.parametrize(
    ("label", "left"),
    [
        ("lzss: {window: #}", "lzss"),
        ("lzss: {window: #, lazy: 2}", "lzss: {lazy: 2}"),
        ("lz78: {trie: {hash: {load: #}}}", "lz78: {trie: hash}"),
        ("[{lzss: {window: #}}, huffman]", "[lzss, huffman]"),
        ("lz77, width #", "lz77"),
        ("lz77 w=# lazy", "lz77 lazy"),
        ("gzip -#", "gzip"),
        ("LZHB#", "LZHB"),
        ("#, plain", "plain"),
        ("x (width=#)", "x"),
        ("#", "width"),
    ],
)
def test_what_is_left_of_a_label(table, label, left):
    rows = [row(pipeline=label.replace("#", n), variables={"width": n}) for n in "45"]
    assert [
        line[0] for line in table(rows, "rows: pipeline, columns: width, values: ratio")[0]
    ] == [left]


def test_labels_are_in_words_and_stay_apart(table):
    rows = [
        row(pipeline=f"x (parser={p}, n={n})", phrases=len(p), variables={"parser": p, "n": n})
        for p in ("lz77", "lzw")
        for n in ("1", "null")
    ]
    names = [line[0] for line in table(rows, "rows: pipeline, values: phrases")[0]]
    assert names == ["x (lz77, n 1)", "x (lz77, n none)", "x (lzw, n 1)", "x (lzw, n none)"]
    rows = [row(pipeline=f"lzss: {{window: {w}}}", variables={"w": w}) for w in "12"] + [row()]
    names = [line[0] for line in table(rows, "rows: pipeline, columns: w, values: phrases")[0]]
    assert names == ["lzss: {window: w}", "lzss"]
