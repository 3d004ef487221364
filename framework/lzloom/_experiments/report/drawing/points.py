"""A panel of points or lines."""

from __future__ import annotations

import collections
import math

from matplotlib.collections import LineCollection

from lzloom._experiments.report.charts import Point
from lzloom._experiments.report.columns import in_words, is_measured
from lzloom._experiments.report.drawing import scales
from lzloom._experiments.report.drawing.panel import Panel, names_in, tick_size
from lzloom._experiments.report.drawing.style import plain, width_of, wrapped

_Place = tuple[float, float]
_SLANTED = 70  # the room for a name that is set at an angle, in points


def draw_points(panel: Panel) -> None:
    """The axes and the cases."""
    chart, axes = panel.chart, panel.axes
    view, is_log = chart.view, "y" in chart.log
    scales.set_scale(axes, "y", is_log)
    heights = [height for point in panel.points for height in (point.y.low, point.y.high)]
    heights += [guide.y for guide in view.guides if guide.y is not None]
    heights += [y for guide in view.guides for _, y in guide.points] + [1] * chart.is_relative
    axes.set_ylim(scales.around(heights, view.ylim, is_log))
    placed = _on_names(panel) if chart.has_names else _on_numbers(panel)
    _references(panel)
    series = collections.defaultdict(list)
    for x, point in placed:
        series[point.series].append((x, point))
    for name, members in series.items():
        _series(panel, name, members, has_steps=len(series) <= 6)
    for point in panel.points:
        if point.is_level:
            _level(panel, point)
    if chart.better:
        front = pareto_front([(x, p.y.value) for x, p in placed if p.x], chart.better)
        steps = {"drawstyle": "steps-post", "label": "Pareto front"}
        axes.plot([x for x, _ in front], [y for _, y in front], **steps, **scales.of_front())


def pareto_front(places: list[_Place], better: tuple[int, int]) -> list[_Place]:
    """The places that no other beats, from the best x to the best y."""
    front: list[_Place] = []
    for x, y in sorted(places, key=lambda p: (-better[0] * p[0], -better[1] * p[1])):
        if not front or better[1] * y > better[1] * front[-1][1]:
            front.append((x, y))
    return front


def height_of_names(points: list[Point], width: float) -> float:
    """What the names along x need beyond one line, in points."""
    texts, angle = _names_along(names_in(points), width)
    if angle:
        return math.sin(math.radians(angle)) * max(width_of(text, tick_size()) for text in texts)
    return 1.2 * tick_size() * max(text.count("\n") for text in texts)


def _names_along(names: list[str], width: float) -> tuple[list[str], int]:
    """Their texts, and the angle at which those fit."""
    room, size = width / len(names) - 3, tick_size()
    if all(width_of(word, size) <= room for name in names for word in plain(name).split()):
        texts = [wrapped(name, room, size, 9) for name in names]
        if all(text.count("\n") < 3 for text in texts):
            return texts, 0
    texts = [wrapped(name, _SLANTED, size, 2 if room > 4 * size else 1) for name in names]
    return texts, 35 if room > 1.5 * size else 90


def _on_names(panel: Panel) -> list[tuple[float, Point]]:
    """Points that share a name stand side by side."""
    axes, names = panel.axes, names_in(panel.points)
    texts, angle = _names_along(names, panel.width)
    slant = {"rotation": angle} | (
        {"ha": "right", "rotation_mode": "anchor"} if angle == 35 else {}
    )
    stride = math.ceil(len(names) * 0.9 * tick_size() / panel.width) if angle else 1
    axes.set_xticks(range(0, len(names), stride), texts[::stride], **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.xaxis.grid(False)
    points = [point for point in panel.points if not point.is_level]
    shared = len({(p.name, p.series) for p in points}) > len(names)
    order = {name: at for at, name in enumerate(dict.fromkeys(p.series for p in points))}
    gap = min(0.16, 0.8 / len(order)) if shared and panel.chart.view.style == "points" else 0
    for at in range(1, len(names), 2) if gap else ():
        axes.axvspan(at - 0.5, at + 0.5, color="0.5", alpha=0.07, linewidth=0, zorder=0)
    places = {name: at - gap * (len(order) - 1) / 2 for at, name in enumerate(names)}
    return [(places[point.name] + gap * order[point.series], point) for point in points]


def _on_numbers(panel: Panel) -> list[tuple[float, Point]]:
    """A value that is no number, such as that of no bound, stands apart on the right."""
    axes, view, is_log = panel.axes, panel.chart.view, "x" in panel.chart.log
    scales.set_scale(axes, "x", is_log)
    points = [point for point in panel.points if not point.is_level]
    values = [x for point in points if point.x for x in (point.x.low, point.x.high)] or [1]
    values += [guide.x for guide in view.guides if guide.x is not None]
    values += [x for guide in view.guides for x, _ in guide.points]
    low, high = scales.around(values, view.xlim, is_log)

    def at_share(share: float) -> float:
        return low * (high / low) ** share if is_log else low + (high - low) * share

    apart = at_share(1.1)
    if not all(point.x for point in points):
        cut = {"marker": [(-1, -2), (1, 2)], "markersize": 6, "markeredgewidth": 0.7}
        on_axis = {"transform": axes.get_xaxis_transform(), "clip_on": False, "linestyle": ""}
        gap = [at_share(1), at_share(1.02)]
        axes.plot(gap, [0, 0], color=axes.spines["bottom"].get_edgecolor(), **cut, **on_axis)
        high = at_share(1.18)
    axes.set_xlim(low, high)
    placed = [(point.x.value if point.x else apart, point) for point in points]
    if written := {x: plain(point.name) for x, point in placed if point.name and low <= x <= high}:
        _written_ticks(panel, written)
    return placed


def _written_ticks(panel: Panel, written: dict[float, str]) -> None:
    """The values as the experiment has them, less those that would touch a neighbour."""
    to_share = panel.axes.transScale + panel.axes.transLimits
    kept, edge = [], math.inf
    for x in sorted(written, reverse=True):
        middle = to_share.transform((x, 1))[0] * panel.width
        half = width_of(written[x], tick_size()) / 2 + 1.5
        if middle + half <= edge:
            kept.append(x)
            edge = middle - half
    panel.axes.set_xticks(kept[::-1], [written[x] for x in kept[::-1]])


def _references(panel: Panel) -> None:
    axes, view = panel.axes, panel.chart.view
    if panel.chart.is_relative:
        axes.axhline(1, **scales.of_baseline())
    if view.baseline is not None and is_measured(view.x) and not panel.chart.has_names:
        axes.axvline(1, **scales.of_baseline())
    for number, guide in enumerate(view.guides):
        look = scales.of_guide(number) | {"label": guide.label}
        if guide.points:
            axes.plot(*zip(*guide.points, strict=True), **look)
        elif guide.x is not None:
            axes.axvline(guide.x, **look)
        else:
            axes.axhline(guide.y, **look)


def _series(panel: Panel, name: str, members: list[tuple[float, Point]], has_steps: bool) -> None:
    axes, chart = panel.axes, panel.chart
    look, is_line = panel.look(name).of_marks(), chart.view.style == "lines"
    if is_line:
        members.sort(
            key=lambda m: m[1].step[0] if m[1].x else m[0] if chart.has_names else math.inf
        )
    places = [(x, point.y.value) for x, point in members]
    is_apart = is_line and not chart.has_names and not members[-1][1].x and len(places) > 1
    joined = places[:-1] if is_apart else places
    line = "-" if is_line else ""
    panel.own(name, *axes.plot(*zip(*joined, strict=True), linestyle=line, label=name, **look))
    if is_apart:
        last = axes.plot(*zip(*places[-2:], strict=True), linestyle=":", markevery=[1], **look)
        panel.own(name, *last)
    _details(panel, name, members)
    if has_steps and len(members) > 1:
        for x, point in (members[0], members[-1]):
            if point.step[1]:
                is_first = point is members[0][1] and name == panel.points[0].series
                variable = f"{in_words(chart.view.along or '')} " if is_first else ""
                words = plain(variable + point.step[1])
                panel.write(
                    words, (x, point.y.value), (-3, -2), va="top", ha="right", color=look["color"]
                )


def _level(panel: Panel, point: Point) -> None:
    axes, y = panel.axes, point.y.value
    to_share = axes.transScale + axes.transLimits
    inner = [to_share.inverted().transform((share, 0.5))[0] for share in (0, 0.025, 0.975, 1)]
    look = panel.look(point.series).of_marks() | {"linestyle": "--", "markevery": [1, 2]}
    panel.own(point.series, *axes.plot(inner, [y] * 4, label=point.series, **look))
    _details(panel, point.series, [(x, point) for x in inner[1:3]])


def _details(panel: Panel, name: str, members: list[tuple[float, Point]]) -> None:
    """The error bars, the marks and the hints."""
    bars: dict[str, list[list[_Place]]] = {"_": [], "|": []}  # by the marker of their caps
    for x, point in members:
        y = point.y.value
        if point.y.low < point.y.high:
            bars["_"].append([(x, point.y.low), (x, point.y.high)])
        if point.x and point.x.low < point.x.high:
            bars["|"].append([(point.x.low, y), (point.x.high, y)])
        if point.marks:
            panel.write(point.marks, (x, y), (2.5, 2))
        panel.add_spot(point, (x, y))
    look = {"color": panel.look(name).colour, "zorder": 1.9}
    if every := bars["_"] + bars["|"]:
        lines = LineCollection(every, linewidths=0.6, **look)
        panel.own(name, panel.axes.add_collection(lines, autolim=False))
    for cap, some in bars.items():
        if ends := [end for bar in some for end in bar]:
            caps = {"marker": cap, "markersize": 3, "markeredgewidth": 0.6, "linestyle": ""}
            panel.own(name, *panel.axes.plot(*zip(*ends, strict=True), **caps, **look))
