"""The plot files of a report, style sheets, and the figures of a folder."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

import lzloom
from lzloom._experiments.report.drawing import files
from support.rows import report, row

OLD_RESULTS = Path(__file__).parents[1] / "fixtures" / "v1-results.jsonl"
BARE = {"phases": None, "memory_bytes": None}  # which leaves one default plot


@pytest.fixture
def drawn(monkeypatch):
    """The titles and kinds of the files that were asked for, in place of drawing them."""
    asked = []

    def files_of(chart, kinds):
        asked.append((chart.view.title, kinds))
        return dict.fromkeys(kinds, b"<svg/>")

    monkeypatch.setattr(files, "files_of", files_of)
    return asked


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def store(folder, rows, key):
    report(folder, rows, key)
    (folder / "results.jsonl").write_text("".join(json.dumps(case) + "\n" for case in rows))


def test_files_are_the_same_under_any_settings_and_leave_those_alone(tmp_path):
    rows = [row(pipeline=name, **BARE) for name in (r"_x $\frac$ <b>", "中\x1b")]
    report(tmp_path, rows)
    first = contents(tmp_path)
    (tmp_path / ".plots.json").unlink()
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        before = dict(dict.items(matplotlib.rcParams))
        report(tmp_path, rows)
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert contents(tmp_path) == first
    svg, pdf, png = (first[f"plot-size-against-speed.{kind}"] for kind in ("svg", "pdf", "png"))
    assert {r"_x $\frac$ <b>", r"\u4e2d\x1b"} < set(ElementTree.fromstring(svg).itertext())
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf, png[1:4]) == (True, False, b"PNG")
    assert float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(8.5 / 2.54 * 72)


def test_only_our_own_stale_files_go(tmp_path, drawn):
    plots = ", ".join(f"{{title: {t}, x: seconds, y: ratio}}" for t in ("old", "old", "../edited"))
    report(tmp_path, [row()], f"plots: [{plots}]")
    assert (tmp_path / "plot-old-2.png").exists()
    shutil.copy(tmp_path / "plot-old.svg", tmp_path / "plot-mine.svg")
    (tmp_path / "plot-edited.svg").write_text("<svg></svg>")
    report(tmp_path, [row(status="crash")])
    assert {path.name for path in tmp_path.glob("*plot*")} == {"plot-mine.svg", "plot-edited.svg"}


def test_only_what_has_changed_is_drawn_again(tmp_path, drawn):
    report(tmp_path, [row()])
    drawn.clear()
    (tmp_path / "plot-phases.pdf").unlink()
    report(tmp_path, [row(compressed_bytes=7)])
    assert drawn == [("Size against speed", ["svg", "pdf", "png"]), ("Phases", ["pdf"])]
    assert (tmp_path / "report.html").read_text("utf-8").count("<svg") == 3


def test_a_broken_matplotlib_costs_only_the_plots(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, files.__name__, None)
    with pytest.warns(UserWarning, match="the plots need matplotlib"):
        report(tmp_path, [row()])
    assert {"results.tex", "report.html"} < contents(tmp_path).keys()


def test_a_dry_run_checks_a_style_sheet_without_importing_matplotlib(tmp_path):
    (tmp_path / "paper.mplstyle").write_text("font.siez: 9")
    lines = ["inputs: e.yaml", "pipelines: zlib", "report: {stylesheet: paper.mplstyle}"]
    (tmp_path / "e.yaml").write_text("\n".join(lines))
    program = """if True:
        import sys, lzloom
        try:
            lzloom.figures, lzloom.run("e.yaml", dry_run=True)
        except lzloom.SpecError as error:
            print(error, "matplotlib" in sys.modules)"""
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert re.fullmatch(r"e.yaml:3: .*'font.siez' is unknown.*'font.size'.* False\n", said)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (None, "'s' is no file, and no style of matplotlib"),
        (b"\nfont.size 9", "s:2: expected a setting"),
        (b"lines.linewidth: thick", "'lines.linewidth' cannot be 'thick'"),
        (b"backend: pdf", "'backend' cannot be 'pdf'"),
        (b"text.usetex: True", "labels are plain text"),
        (b"\xff\x00\x80", "cannot read the style sheet"),
    ],
)
def test_a_bad_style_sheet_is_refused(tmp_path, sheet, message):
    if sheet:
        (tmp_path / "s").write_bytes(sheet)
    with pytest.raises(lzloom.SpecError, match=f"e.yaml:2: .*{re.escape(message)}"):
        report(tmp_path, [row()], "title: T\nstylesheet: s")


def test_a_folder_alone_gives_figures_that_can_be_restyled(tmp_path, no_plots):
    sheet = tmp_path / "paper.mplstyle"
    sheet.write_text(
        '# mine\nfont.family: serif\naxes.prop_cycle: cycler(color=["#123456"]) # one\n'
    )
    plots = "[{title: A, x: input, y: ratio}, {title: A, x: input, y: ratio, stylesheet: ggplot}]"
    store(tmp_path, [row(**BARE)], f"{{stylesheet: paper.mplstyle, width: page, plots: {plots}}}")
    sheet.unlink()
    before = contents(tmp_path)
    figures = lzloom.figures(tmp_path / "results.jsonl")
    assert contents(tmp_path) == before
    assert list(figures) == ["A", "A (2)", "Size against speed"]
    colours = [figure.axes[0].lines[0].get_color().lower() for figure in figures.values()]
    assert colours == ["#123456", "#e24a33", "#123456"]
    figure = figures["A"]
    assert (figure.get_figwidth(), figure.canvas.manager) == (7, None)
    figure.axes[0].set(yscale="log", title="Mine")
    figure.savefig(tmp_path / "mine.pdf")
    assert re.search(rb"(?s)DejaVuSerif.*/FontFile2", (tmp_path / "mine.pdf").read_bytes())


def test_a_folder_of_the_first_release_has_the_default_plots(tmp_path):
    shutil.copy(OLD_RESULTS, tmp_path / "results.jsonl")
    titles = ["Size against speed", "Size against decoding speed", "Time against memory", "Phases"]
    assert list(lzloom.figures(str(tmp_path))) == titles


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("results.jsonl", "", "holds no results"),
        ("results.jsonl", "{]\n", "results.jsonl:1: "),
        ("results.jsonl", json.dumps(row(input=[])), "row 1: this is not a row"),
        ("results.jsonl", json.dumps(row(variables={"n": 1})), "row 1: this is not a row"),
        ("results.jsonl", json.dumps(row(input_bytes="9")), "row 1: this is not a row"),
        (".report.json", "[", "remove this file"),
        (".report.json", '{"version": 1, "report": 7}', "remove this file"),
        (".report.json", '{"version": 9}', "version"),
    ],
)
def test_damaged_files(tmp_path, no_plots, name, text, message):
    store(tmp_path, [row()], "{}")
    (tmp_path / name).write_text(text)
    with pytest.raises(lzloom.Error, match=re.escape(message)):
        lzloom.figures(tmp_path)


def test_what_is_no_results(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere"):
        lzloom.figures(tmp_path / "nowhere")
    with pytest.raises(lzloom.Error, match="holds no results"):
        lzloom.figures(tmp_path)
    with pytest.raises(lzloom.Error, match="row 2: the field 'seconds'"):
        lzloom.figures([row(), row(seconds="quick")])
