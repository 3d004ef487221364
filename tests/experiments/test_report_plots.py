"""The plots of a report, and their files."""

import random
import re
import sys
from xml.etree import ElementTree

import pytest

from lzloom._experiments.report.charts import Point, pareto_front
from support.rows import ODD_LABELS, odd_rows, report, row

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def quick_pdf(monkeypatch):
    """The titles of the PDF files that were drawn."""
    drawn = []
    target = "lzloom._experiments.report.pdf.as_pdf"
    monkeypatch.setattr(target, lambda drawing: drawn.append(drawing.title) or b"%PDF")
    return drawn


def texts_in(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


def lines_in(path):
    lines = ElementTree.parse(path).findall(f"{SVG}polyline[@data-series]")
    return [[tuple(map(float, p.split(","))) for p in line.get("points").split()] for line in lines]


@pytest.mark.parametrize("better", [(-1, -1), (1, -1), (-1, 1), (1, 1)])
def test_the_front_is_what_nothing_beats(better):
    pick = random.Random(1)
    for _ in range(50):
        points = [Point(str(n), "", pick.randrange(6), pick.randrange(6), "") for n in range(12)]
        gains = {point: (better[0] * point.x, better[1] * point.y) for point in points}
        unbeaten = {
            point
            for point, (x, y) in gains.items()
            if not any(a >= x and b >= y and (a, b) != (x, y) for a, b in gains.values())
        }
        assert set(pareto_front(points, better)) == unbeaten


def test_the_front_prefers_speed_and_small_sizes(tmp_path, quick_pdf):
    figures = {"fast": (1, 900), "small": (4, 100), "neither": (5, 950)}
    rows = [row(pipeline=k, seconds=s, compressed_bytes=b) for k, (s, b) in figures.items()]
    report(tmp_path, rows)
    plot = ElementTree.parse(tmp_path / "plot-size-against-speed.svg")
    front = plot.find(f"{SVG}polyline[@stroke-dasharray]").get("points").split()
    ends = [float(place.split(",")[0]) for place in (front[0], front[-1])]
    marks = plot.findall(f"{SVG}polygon[{SVG}title]")
    xs = [[float(p.split(",")[0]) for p in mark.get("points").split()] for mark in marks]
    assert ends == pytest.approx([sum(x) / len(x) for x in xs[:2]], abs=0.2)


def test_lines_join_sizes_in_order_and_split_what_differs(tmp_path, quick_pdf):
    rows = [
        row(pipeline=f"lzss: {{window: {w}}}", seconds=s * t, variables={"w": w, "t": str(t)})
        for w, s in [("1MiB", 100), ("1KiB", 1), ("32KiB", 10)]
        for t in (1, 2)
    ]
    plot = "{title: W, x: w, y: seconds, series: pipeline, log: [x, y], style: lines}"
    report(tmp_path, rows, f"plots: [{plot}]")
    [a, b, c], slower = lines_in(tmp_path / "plot-w.svg")
    assert b == pytest.approx(((a[0] + c[0]) / 2, (a[1] + c[1]) / 2), abs=0.2)
    assert a[0] < c[0]
    assert c[1] < slower[0][1] < a[1]
    assert {"32KiB", "lzss: {window: $w}, t=2"} < set(texts_in(tmp_path / "plot-w.svg"))


def test_a_pipeline_without_the_variable_is_a_level(tmp_path, quick_pdf):
    rows = [row(pipeline=f"p{n}", seconds=n, variables={"n": str(n)}) for n in (1, 3)]
    rows.append(row(pipeline="baseline", seconds=2))
    report(tmp_path, rows, "plots: [{title: N, x: n, y: seconds, style: lines}]")
    [left, right], [a, b] = lines_in(tmp_path / "plot-n.svg")
    assert left[1] == right[1] == pytest.approx((a[1] + b[1]) / 2, abs=0.2)
    assert {"baseline", "p$n"} < set(texts_in(tmp_path / "plot-n.svg"))


def test_bars_are_as_long_as_their_values(tmp_path, quick_pdf):
    rows = [row("a", phrases=10), row("b", phrases=30)]
    report(tmp_path, rows, "plots: [{title: B, x: input, y: phrases, style: bars}]")
    bars = ElementTree.parse(tmp_path / "plot-b.svg").findall(f"{SVG}polygon[{SVG}title]")
    corners = [[float(p.split(",")[0]) for p in bar.get("points").split()] for bar in bars]
    short, long = (max(xs) - min(xs) for xs in corners)
    assert long == pytest.approx(3 * short, abs=0.5)


def test_labels_stay_text_in_real_files(tmp_path):
    rows = [case | {"phases": None, "memory_bytes": None} for case in odd_rows()]
    report(tmp_path, rows)
    texts = texts_in(tmp_path / "plot-size-against-speed.svg")
    assert set(filter(str.isprintable, ODD_LABELS)) < set(texts)
    pdf = (tmp_path / "plot-size-against-speed.pdf").read_bytes()
    assert re.fullmatch(rb"%PDF-.*/FontFile2.*%%EOF\s*", pdf, re.DOTALL)


def test_only_our_own_stale_files_go(tmp_path, quick_pdf):
    plots = ", ".join(f"{{title: {t}, x: seconds, y: ratio}}" for t in ("old", "old", "../edited"))
    report(tmp_path, [row()], f"plots: [{plots}]")
    assert (tmp_path / "plot-old-2.pdf").exists()
    (tmp_path / "plot-mine.svg").write_bytes((tmp_path / "plot-old.svg").read_bytes())
    (tmp_path / "plot-edited.svg").write_text("<svg/>")
    report(tmp_path, [row(status="crash")])
    assert {path.name for path in tmp_path.glob("*plot*")} == {"plot-mine.svg", "plot-edited.svg"}


def test_only_what_has_changed_is_drawn_again(tmp_path, quick_pdf):
    report(tmp_path, [row()])
    quick_pdf.clear()
    (tmp_path / "plot-phases.pdf").unlink()
    report(tmp_path, [row(compressed_bytes=7)])
    assert quick_pdf == ["Size against speed", "Phases"]


def test_without_matplotlib_the_page_has_the_plots(tmp_path, quick_pdf, monkeypatch):
    report(tmp_path, [row(seconds=9, phases={"parse": 9})])
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.warns(UserWarning, match="extra 'plot'") as warned:
        report(tmp_path, [row()])
    assert len(warned) == 1
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"results.csv", "results.md", "results.tex", "report.html"}
    assert (tmp_path / "report.html").read_text("utf-8").count("<svg") == 3


def test_many_inputs_share_a_panel(tmp_path, quick_pdf):
    report(
        tmp_path, [row(f"file {n}", f"p{p}", seconds=n + 1) for n in range(30) for p in range(2)]
    )
    plot = ElementTree.parse(tmp_path / "plot-time-against-memory.svg")
    assert len(plot.findall(f".//{SVG}title")) == 60
    assert "These are the first 24 of 30 panels." in texts_in(tmp_path / "plot-phases.svg")
