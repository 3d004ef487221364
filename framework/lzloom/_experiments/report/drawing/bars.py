"""A panel of bars. They lie on their side, so that long names can be read."""

from __future__ import annotations

import collections

from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from lzloom._experiments.report.charts import Chart, Point
from lzloom._experiments.report.columns import shown
from lzloom._experiments.report.drawing import scales
from lzloom._experiments.report.drawing.panel import Panel, tick_size
from lzloom._experiments.report.drawing.style import ink, width_of, wrapped
from lzloom._experiments.report.readings import Reading

_GAP = 0.55  # between groups, in bars


def _groups(chart: Chart, points: list[Point]) -> dict[str, list[list[Point]]]:
    """The bars of each name, each with its parts."""
    groups = collections.defaultdict(list)
    for point in points:
        groups[point.name].append(point)
    return {name: [ps] if chart.is_stacked else [[p] for p in ps] for name, ps in groups.items()}


def _name(name: str, room: float) -> str:
    return wrapped(name, room, tick_size(), 3)


def _band(name: str, bars: int, room: float) -> float:
    return max(bars, _name(name, room).count("\n") + 1) + _GAP


def height_of_bars(chart: Chart, points: list[Point], room: float) -> float:
    """In points, if the names have so much `room`."""
    bands = (_band(name, len(bars), room) for name, bars in _groups(chart, points).items())
    return max(sum(bands), 3) * 1.3 * tick_size()


def draw_bars(panel: Panel, room: float, has_names: bool) -> None:
    """The axes and the cases."""
    chart, axes = panel.chart, panel.axes
    groups, middles, top = _groups(chart, panel.points), [], 0.0
    placed = []
    for name, bars in groups.items():
        band = _band(name, len(bars), room)
        middles.append(top + band / 2)
        placed += [(middles[-1] + at - (len(bars) - 1) / 2, bar) for at, bar in enumerate(bars)]
        top += band
    axes.set_yticks(middles, [_name(name, room) if has_names else "" for name in groups])
    axes.set_ylim(max(top, 3), 0)
    axes.yaxis.grid(False)
    axes.tick_params(axis="y", length=0)
    wholes = [bar[0].y._replace(value=sum(part.y.value for part in bar)) for _, bar in placed]
    texts = [shown(whole.value, chart.is_relative) + whole.marks for whole in wholes]
    origin = _scale(panel, wholes, max(width_of(text, tick_size()) for text in texts))
    spreads = []
    for (y, bar), whole, text in zip(placed, wholes, texts, strict=True):
        start, total = origin, 0.0
        for part in bar:
            total += part.y.value
            look = panel.look(part.series).of_bars()
            patch = Rectangle((start, y - 0.45), total - start, 0.9, label=part.series, **look)
            patch.set_in_layout(False)
            panel.own(part.series, axes.add_artist(patch))
            panel.add_spot(part, (start, y - 0.45), (total, y + 0.45))
            start = total
        if whole.low < whole.high:
            spreads.append([(whole.low, y), (whole.high, y)])
        _value(panel, text, whole, y, origin)
    if spreads:
        axes.add_collection(LineCollection(spreads, colors=[ink()], linewidths=0.9), autolim=False)
    if chart.is_relative:
        axes.axvline(1, **scales.of_baseline())
    for number, guide in enumerate(chart.view.guides):
        axes.axvline(guide.y, label=guide.label, **scales.of_guide(number))


def _scale(panel: Panel, wholes: list[Reading], text_width: float) -> float:
    """Leave room for the values beside the bars, and return where bars start."""
    chart = panel.chart
    view, is_log = chart.view, "y" in chart.log
    scales.set_scale(panel.axes, "x", is_log)
    values = [value for whole in wholes for value in whole[:3]] + [1] * chart.is_relative
    values += [guide.y for guide in view.guides if guide.y is not None]
    is_from_one = chart.is_relative and (is_log or bool(view.ylim[0]))
    low, high = scales.around(values, view.ylim, is_log)
    if not is_from_one:
        low = min(low, min(v for v in values if v > 0) / 2) if is_log else min(0, *values)
    more = min(0.6, text_width / max(panel.width - text_width, 1))
    less = more if is_from_one and min(values) < 1 else 0
    if is_log:
        low, high = low / (high / low) ** less, high * (high / low) ** more
    else:
        low, high = low - (high - low) * less, high + (high - low) * more
    low, high = scales.within((low, high), view.ylim, is_log)
    panel.axes.set_xlim(low, high)
    return 1 if is_from_one else low if is_log else 0


def _value(panel: Panel, text: str, whole: Reading, y: float, origin: float) -> None:
    """Beside the bar's end, or on the bar if there is no room. An arrow says that it goes on."""
    low, high = panel.axes.get_xlim()
    side = -1 if whole.value < origin else 1
    end = min(max(whole.low if side < 0 else max(whole.high, whole.value), low), high)
    share = (panel.axes.transScale + panel.axes.transLimits).transform((end, y))[0]
    if (share if side < 0 else 1 - share) * panel.width < 0.8 * width_of(text, tick_size()):
        side = -side
    box = {"facecolor": panel.axes.get_facecolor(), "linewidth": 0, "pad": 0.3}
    text = f"{text} →" if whole.value > high else f"← {text}" if whole.value < low else text
    align = {"ha": "left" if side > 0 else "right", "va": "center_baseline"}
    panel.write(text, (end, y), (2 * side, 0), bbox=box, annotation_clip=False, **align)
