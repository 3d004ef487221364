"""What the figures of a report show."""

import json
import random

import pytest

import lzloom
from lzloom._experiments.report.drawing.points import pareto_front
from support.rows import report, row

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def draw(tmp_path, monkeypatch, no_plots):
    """The figures of these plots alone."""

    def figures(rows, *plots):
        monkeypatch.setattr("lzloom._experiments.report.defaults._default_charts", lambda *_: [])
        report(tmp_path, rows, f"plots: [{', '.join(f'{{{plot}}}' for plot in plots)}]")
        lines = (json.dumps(case) + "\n" for case in rows if case["status"] != "pending")
        (tmp_path / "results.jsonl").write_text("".join(lines))
        return list(lzloom.figures(tmp_path).values())

    return figures


def lines_in(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def notes_of(figure):
    return " ".join(figure.get_supxlabel().split())


def spans_in(axes):
    return [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in axes.patches]


@pytest.mark.parametrize("better", [(-1, -1), (1, -1), (-1, 1), (1, 1)])
def test_the_front_is_what_nothing_beats(better):
    pick = random.Random(1)
    for _ in range(50):
        places = [(pick.randrange(6), pick.randrange(6)) for _ in range(12)]
        gains = {place: (better[0] * place[0], better[1] * place[1]) for place in places}
        unbeaten = {
            place
            for place, (x, y) in gains.items()
            if not any(a >= x and b >= y and (a, b) != (x, y) for a, b in gains.values())
        }
        assert set(pareto_front(places, better)) == unbeaten


def test_default_plots_share_their_kind_of_scale_and_prefer_speed_and_small_sizes():
    figures = {"fast": (0.02, 400), "small": (2, 200), "neither": (4, 500)}
    rows = [row("a", k, seconds=s, compressed_bytes=b * 1000) for k, (s, b) in figures.items()]
    rows = [case | {"phases": None, "memory_bytes": None} for case in [*rows, row("b")]]
    wide, narrow = lzloom.figures(rows)["Size against speed"].axes
    assert lines_in(wide)["Pareto front"] == [[100, 0.2], [1, 0.1]]
    assert (wide.get_xscale(), narrow.get_xscale(), wide.get_yscale()) == ("log", "log", "linear")


def test_lines_join_sizes_in_order_and_split_what_differs(draw):
    rows = [
        row(pipeline=f"lzss: {{window: {w}}}", seconds=s * t, variables={"w": w, "t": str(t)})
        for w, s in [("1MiB", 100), ("1KiB", 1), ("32KiB", 10)]
        for t in (1, 2)
    ]
    [figure] = draw(rows, "x: w, y: seconds, series: pipeline, log: [x, y], style: lines")
    assert legend_of(figure) == ["lzss, t 1", "lzss, t 2"]
    assert lines_in(figure.axes[0])["lzss, t 2"] == [[2**10, 2], [2**15, 20], [2**20, 200]]
    assert [t.get_text() for t in figure.axes[0].get_xticklabels()] == ["1KiB", "32KiB", "1MiB"]


def test_levels_guides_limits_and_a_value_that_is_no_number(draw):
    values = {"null": 1, "8": 3, "16": 2}
    rows = [row(pipeline=f"p {n}", seconds=s, variables={"n": n}) for n, s in values.items()]
    rows += [row(pipeline="plain", seconds=2.5), row(pipeline="tree", seconds=90)]
    guides = "[{y: 0.5, label: floor}, {x: 9}, {points: [[8, 1], [16, 2]], label: bound}]"
    axes_keys = f"ylim: [null, 4], xlabel: Bound, ylabel: $_x, width: 10cm, guides: {guides}"
    [figure] = draw(rows, f"x: n, y: seconds, style: lines, {axes_keys}")
    [axes] = figure.axes
    lines, (low, high) = lines_in(axes), axes.get_ylim()
    assert (lines["p"], lines["bound"]) == ([[8, 3], [16, 2]], [[8, 1], [16, 2]])
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["8", "16", "none"]
    assert [[16, 2], [axes.get_xticks()[-1], 1]] in lines.values()
    assert {y for _, y in lines["plain"]} == {2.5}
    assert 0 < low < 0.5 == lines["floor"][0][1] < high == 4
    assert notes_of(figure) == "Beyond the limits: tree at 90."
    assert legend_of(figure) == ["p", "plain", "tree", "floor", "bound"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Bound", "$_x")
    assert figure.get_figwidth() * 2.54 == pytest.approx(10)


def test_a_line_along_a_variable_follows_the_variable(draw):
    rows = [
        row(pipeline=f"hash {load}", memory_bytes=m << 20, seconds=s, variables={"load": load})
        for load, m, s in [("0.9", 2, 9), ("0.3", 4, 1), ("0.5", 1, 2)]
    ]
    [figure] = draw(rows, "x: memory_bytes, y: seconds, along: load, xlim: [0, 8MiB]")
    assert lines_in(figure.axes[0]) == {"hash": [[4, 1], [1, 2], [2, 9]]}
    assert figure.axes[0].get_xlim() == (0, 8)


def test_error_bars_span_the_rounds_of_each_time(draw):
    rows = [row(seconds=2, rounds=[4, 1, 2], decode_seconds=0.5, decode_rounds=[0.25, 0.5, 2])]
    plots = ("x: decode_mb_per_second, y: ns_per_byte", "x: input, y: seconds, style: bars")
    points, bars = (f.axes[0].collections[0].get_segments() for f in draw(rows, *plots))
    assert [bar.tolist() for bar in points] == [[[4, 500], [4, 2000]], [[1, 1000], [8, 1000]]]
    assert bars[0][:, 0].tolist() == [1, 4]


def test_where_bars_start(draw):
    rows = [row(pipeline="p", phrases=100), row(pipeline="q", phrases=96)]
    bars = "x: input, y: phrases, style: bars"
    plots = (bars, f"{bars}, baseline: p", f"{bars}, baseline: p, ylim: [0.9, 1.1]")
    plain, relative, close = (figure.axes[0] for figure in draw(rows, *plots))
    assert (spans_in(plain), plain.get_xlim()[0]) == ([(0, 100), (0, 96)], 0)
    assert (spans_in(relative), relative.get_xlim()[0]) == ([(0, 1), (0, 0.96)], 0)
    assert (spans_in(close), close.get_xlim()) == ([(1, 1), (1, 0.96)], (0.9, 1.1))
    assert close.get_xlabel() == "Phrases, relative to p"


def test_parts_are_stacked(draw):
    rows = [row(space={"trie": 30, "_stack": 10}, parts={"a": 400_000, "b": 100_000})]
    space, parts = draw(rows, "x: pipeline, y: space", "x: input, y: parts")
    assert (spans_in(space.axes[0]), legend_of(space)) == ([(0, 30), (30, 40)], ["trie", "_stack"])
    assert spans_in(parts.axes[0]) == [(0, 400_000), (400_000, 500_000)]


def test_twenty_series_differ_in_grey_and_keep_their_looks(draw):
    rows = [row(pipeline=f"p{n}", phrases=n or None, seconds=n + 1) for n in range(20)]
    plots = ("x: ratio, y: phrases", "x: ratio, y: seconds", "x: input, y: seconds, style: bars")
    fewer, points, bars = (figure.axes[0] for figure in draw(rows, *plots))

    def looks(axes):
        return {
            line.get_label(): (line.get_color(), line.get_marker(), line.get_mfc() == "none")
            for line in axes.lines
        }

    assert looks(fewer).items() < looks(points).items()
    assert len({look[0] for look in looks(points).values()}) == 20
    assert len({look[1:] for look in looks(points).values()}) == 20
    assert len({bar.get_hatch() for bar in bars.patches}) == 20


def test_a_plot_says_what_it_lacks_and_what_it_marks(draw):
    rows = [row(pipeline="p", stale=True), row(pipeline="q", noisy=True), row(status="crash")]
    rows += [row(pipeline="later", status="pending", key="other")]
    timed, counted, empty = draw(
        rows, *(f"x: ratio, y: {y}" for y in ("seconds", "phrases", "space"))
    )
    assert [text.get_text() for text in timed.axes[0].texts] == ["†", "‡"]
    assert notes_of(timed).endswith("another version of lzloom. ‡ The timed rounds disagree.")
    assert notes_of(counted) == (
        "Not measured yet: 1 of 4 cases. Not drawn: 1 of 4 cases, with no value on these axes. "
        "† Measured by another version of lzloom."
    )
    assert "Not drawn: 3 of 4 cases" in notes_of(empty)
    assert empty._repr_png_()[1:4] == b"PNG"


def test_many_inputs_share_a_panel(monkeypatch):
    for module in ("defaults", "charts"):
        monkeypatch.setattr(f"lzloom._experiments.report.{module}.MAX_PANELS", 2)
    rows = [row(f"file {n}", f"p{p}", memory_bytes=None) for n in range(3) for p in range(2)]
    figures = lzloom.figures(rows)
    [axes] = figures["Size against speed"].axes
    assert [len(points) for points in lines_in(axes).values()] == [3, 3]
    assert notes_of(figures["Phases"]) == "These are the first 2 of 3 panels."
