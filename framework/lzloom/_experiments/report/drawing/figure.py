"""Arranges the panels, the legend and the notes of a chart."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from matplotlib import figure as figures
from matplotlib import rc_context, rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from lzloom._experiments.report.charts import MAX_LEGEND, Chart
from lzloom._experiments.report.drawing import scales, style
from lzloom._experiments.report.drawing.bars import draw_bars, height_of_bars
from lzloom._experiments.report.drawing.panel import Panel, Spot, names_in, tick_size
from lzloom._experiments.report.drawing.points import draw_points, height_of_names
from lzloom._experiments.report.drawing.style import points_of, width_of, wrapped
from lzloom._experiments.report.views import WIDTHS

_INCH = 72  # points, in which all lengths here are


class Figure(figures.Figure):
    """It embeds its fonts as TrueType wherever it is saved, and shows in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """As matplotlib's."""
        with rc_context(style.EMBEDDED_FONTS):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        output = io.BytesIO()
        self.savefig(output, format="png", dpi=150)
        return output.getvalue()


class Drawing(NamedTuple):
    """A figure, and where its cases are."""

    figure: Figure
    spots: list[Spot]


def draw(chart: Chart) -> Drawing:
    """The legend is above the panels and the notes are below. The title is left to a caption."""
    is_small = len(chart.panels) < 2 and len(chart.series) <= 8
    width = _INCH * (chart.view.width or WIDTHS["column" if is_small else "page"])
    with style.styled(chart.view.stylesheet):
        figure = Figure(figsize=(width / _INCH, 3), dpi=144, layout="constrained")
        FigureCanvasAgg(figure)
        figure.set_label(chart.view.title)
        figure.get_layout_engine().set(w_pad=3 / _INCH, h_pad=4 / _INCH, wspace=0.02, hspace=0)
        spots: list[Spot] = []
        height = _panels(chart, figure, width, spots) if chart.panels else _nothing(figure)
        height += _legend(chart, figure, width)
        if chart.notes:
            size = 0.9 * tick_size()
            text = wrapped(" ".join(chart.notes), width - 12, size, 30)
            figure.supxlabel(text, x=4 / width, ha="left", fontsize=size, alpha=0.75)
            height += _height(text, size) + 6
        figure.set_size_inches(width / _INCH, math.ceil(height) / _INCH)
        for axes in figure.axes:  # ticks are made on first use, with the settings of that time
            axes.xaxis.get_major_ticks(), axes.yaxis.get_major_ticks()
    return Drawing(figure, spots)


def _nothing(figure: Figure) -> float:
    """The notes say why there is no panel."""
    figure.add_subplot().set_axis_off()
    return 24


def _heading(text: str, room: float, size: float) -> str:
    """One that is too long breaks at its comma, as before `relative to`."""
    first, comma, rest = text.partition(", ")
    if not comma or width_of(style.plain(text), size) <= room:
        return wrapped(text, room, size, 3)
    return f"{wrapped(first + ',', room, size, 2)}\n{wrapped(rest, room, size, 2)}"


def _height(text: str, size: float) -> float:
    return (text.count("\n") + 1) * 1.25 * size if text else 0


def _across(count: int, most: float) -> int:
    """So many panels in a row that the last row is as full as can be."""
    rows = math.ceil(count / max(1, int(most)))
    return math.ceil(count / rows)


def _panels(chart: Chart, figure: Figure, width: float, spots: list[Spot]) -> float:
    """Draw them, and return their height."""
    panels, has_bars = list(chart.panels.items()), chart.view.style == "bars"
    size, title_size = points_of(rcParams["axes.labelsize"]), points_of(rcParams["axes.titlesize"])
    names = [names_in(points) for _, points in panels]
    if has_bars:
        shared = len(
            {tuple((p.name, chart.is_stacked or p.series) for p in ps) for _, ps in panels}
        )
        is_alike = shared == 1 or (chart.is_stacked and all(n == names[0] for n in names))
        longest = max(width_of(style.plain(n), tick_size()) for some in names for n in some) + 1
        room = min(longest, 0.36 * width, 130)
        across = _across(len(panels), (width - room) / 115 if is_alike else width / (room + 130))
        each = (width - room * (1 if is_alike else across)) / across - 16
        heights = [height_of_bars(chart, points, room) for _, points in panels]
        headings = (chart.y_heading, chart.x_heading)
    else:
        across = _across(len(panels), width / (size * (14 if len(panels) > 3 else 18)))
        each = max((width - 2 * size) / across - 4 * tick_size() - 6, 30)
        heights = [max(min(0.72 * each, 200), 10 * size)] * len(panels)
        headings = (chart.x_heading, chart.y_heading)
    rows = [max(heights[at : at + across]) for at in range(0, len(panels), across)]
    grid = figure.add_gridspec(len(rows), across, height_ratios=rows)
    margins = [0.0] * len(rows)
    for at, (name, points) in enumerate(panels):
        row, place = divmod(at, across)
        axes = figure.add_subplot(grid[row, place])
        panel, margin = Panel(chart, axes, points, each, spots), 1.25 * tick_size() + 14
        if has_bars:
            draw_bars(panel, room, has_names=place == 0 or not is_alike)
        else:
            draw_points(panel)
            margin += height_of_names(points, each) if chart.has_names else 0
        if title := wrapped(name, each, title_size, 3):
            axes.set_title(title, y=1)  # a given place saves searching for one
            margin += _height(title, title_size) + 3
        if at + across >= len(panels):
            axes.set_xlabel(_heading(headings[0], each + 8, size))
            margin += _height(axes.get_xlabel(), size) + 3
        if place == 0:
            axes.set_ylabel(_heading(headings[1], rows[row] + 16, size))
        margins[row] = max(margins[row], margin)
    return sum(rows) + sum(margins)


def _entries(chart: Chart) -> Iterator[tuple[str, int | None, Any]]:
    """The name, the series and the sample of each entry of the legend."""
    view = chart.view
    levels = {p.series for points in chart.panels.values() for p in points if p.is_level}
    for name, number in list(chart.series.items())[:MAX_LEGEND] if any(chart.series) else ():
        look, line = style.look_of(number), "--" if name in levels else "-"
        if view.style == "bars":
            sample = Patch(**look.of_bars())
        else:
            sample = Line2D([], [], linestyle=line * (view.style == "lines"), **look.of_marks())
        yield name or "others", number, sample
    for number, guide in enumerate(view.guides if chart.panels else ()):
        if guide.label:
            yield guide.label, None, Line2D([], [], **scales.of_guide(number))
    if chart.better and chart.panels:
        yield "Pareto front", None, Line2D([], [], **scales.of_front())


def _legend(chart: Chart, figure: Figure, width: float) -> float:
    """Add it in as many columns as fit, and return its height."""
    if not (entries := list(_entries(chart))):
        return 0
    size = points_of(rcParams["legend.fontsize"])
    handle = 2.4 if chart.view.style == "lines" or chart.view.guides else 1.6
    gap = size * rcParams["legend.columnspacing"]
    beside = size * (handle + rcParams["legend.handletextpad"]) + gap
    room = width - 8 + gap
    longest = (room / 2 if len(entries) > 8 and width > 300 else room) - beside
    texts = [wrapped(name, longest, size) for name, _, _ in entries]
    widths = [1.02 * width_of(text, size) + beside for text in texts]

    def width_in(columns: int) -> float:
        short, longer = divmod(len(widths), columns)
        starts = [at * short + min(at, longer) for at in range(columns + 1)]
        return sum(max(widths[starts[at] : starts[at + 1]]) for at in range(columns))

    choices = {math.ceil(len(texts) / rows) for rows in range(1, len(texts) + 1)}
    columns = max((count for count in choices if width_in(count) <= room), default=1)
    legend = figure.legend(
        [sample for _, _, sample in entries],
        ["?"] * len(entries),  # since a label that starts with `_` would be dropped
        loc="outside upper center",
        ncols=columns,
        handlelength=handle,
        handleheight=1 if chart.view.style == "bars" else 0.7,
    )
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    for (label, sample), text, (_, number, _) in zip(pairs, texts, entries, strict=True):
        label.set_text(text)
        for artist in (label, sample) if number is not None else ():
            artist.set_gid(f"series-{number}")
    return legend.get_window_extent(figure.canvas.get_renderer()).height * _INCH / figure.dpi + 6
