"""Draws one panel of a chart."""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from lzloom._experiments.report.axes import Axis, axis_for
from lzloom._experiments.report.charts import Chart, Point, pareto_front
from lzloom._experiments.report.drawing import (
    FAINT,
    GRID,
    INK,
    Place,
    Shape,
    Text,
    box,
    colour_of,
    marker,
    width_of,
    wrapped,
)

Items: TypeAlias = Iterator[Shape | Text]
_NAME_WIDTH, _SLANTED_WIDTH, _FOOT = 250, 110, 46


class Frame(NamedTuple):
    """A rectangle."""

    left: float
    top: float
    right: float
    bottom: float

    def x(self, axis: Axis, value: float) -> float:
        """The place of a value across it."""
        return self.left + axis.share(value) * (self.right - self.left)

    def y(self, axis: Axis, value: float) -> float:
        """The place of a value up it."""
        return self.bottom - axis.share(value) * (self.bottom - self.top)


def has_bars(chart: Chart) -> bool:
    """Bars lie on their side, so that long names can be read."""
    return chart.style in ("bars", "stacked")


def panel_height(chart: Chart, points: list[Point], width: float) -> float:
    """The room that a panel needs, with its axes."""
    if has_bars(chart):
        return sum(_bands(chart, points).values()) + _FOOT
    return min(width * 0.66, 330) + _FOOT + _slant(chart, points)


def draw_panel(chart: Chart, points: list[Point], room: Frame) -> Items:
    """The axes and the cases."""
    numbers = {name: number for number, name in enumerate(chart.series)}
    return (_bars if has_bars(chart) else _points)(chart, points, room, numbers)


def _is_log(chart: Chart, axis: str) -> bool | None:
    return None if chart.log is None else axis in chart.log


def _names(points: list[Point]) -> list[str]:
    return list(dict.fromkeys(point.name for point in points))


def _slant(chart: Chart, points: list[Point]) -> float:
    """The added height of names along x, which slant if they would not fit."""
    names = _names(points) if chart.has_names else [""]
    widest = max(map(width_of, names))
    return min(widest, _SLANTED_WIDTH) * 0.6 if widest * len(names) > 260 else 0


def _points(chart: Chart, points: list[Point], room: Frame, numbers: dict[str, int]) -> Items:
    up, slant = axis_for([point.y for point in points], _is_log(chart, "y")), _slant(chart, points)
    levels, points = [p for p in points if p.is_level], [p for p in points if not p.is_level]
    if chart.has_names:
        places = {name: place for place, name in enumerate(_names(points))}
        points = [point._replace(x=places[point.name]) for point in points]
        across = Axis(-0.5, len(places) - 0.5, [])
    else:
        across = axis_for([point.x for point in points], _is_log(chart, "x"))
    written = sorted({point.x: point.name for point in points if point.name}.items())
    if chart.has_names or (written and _fit(across, written)):
        across = across._replace(ticks=written)
    margin = max(62, 26 + max((width_of(text, 10) for _, text in up.ticks), default=0))
    frame = Frame(room.left + margin, room.top, room.right - 14, room.bottom - _FOOT - slant)
    yield from _up(frame, up, chart.y_heading, room.left)
    yield from _across(frame, across, chart.x_heading, slant)

    def place(point: Point) -> Place:
        return frame.x(across, point.x), frame.y(up, point.y)

    for level in levels:
        y, number = frame.y(up, level.y), numbers[level.series]
        ends = [(frame.left, y), (frame.right, y)]
        yield Shape(ends, colour_of(number), width=1.4, is_dashed=True, series=number)
        yield marker(ends[1], number, level.hint)
    if chart.better:
        yield from _front([place(point) for point in pareto_front(points, chart.better)])
    if chart.style == "lines":
        yield from _lines(points, place, numbers)
    yield from (marker(place(point), numbers[point.series], point.hint) for point in points)


def _fit(axis: Axis, ticks: list[tuple[float, str]]) -> bool:
    return all(
        (axis.share(b) - axis.share(a)) * 280 > width_of(left + right, 10) / 2
        for (a, left), (b, right) in itertools.pairwise(ticks)
    )


def _lines(points: list[Point], place: Callable[[Point], Place], numbers: dict[str, int]) -> Items:
    lines = collections.defaultdict(list)
    for point in points:
        lines[numbers[point.series]].append(place(point))
    for number, places in lines.items():
        yield Shape(sorted(places), colour_of(number), width=1.6, series=number)


def _front(places: list[Place]) -> Items:
    steps = [step for a, b in itertools.pairwise(places) for step in (a, (b[0], a[1]))]
    yield Shape([*steps, places[-1]], FAINT, is_dashed=True)
    yield from map(ring, places)


def ring(place: Place) -> Shape:
    """The mark around a point of the Pareto front."""
    angles = [step * math.pi / 10 for step in range(21)]
    return Shape([(place[0] + 9 * math.cos(a), place[1] + 9 * math.sin(a)) for a in angles], FAINT)


def _bands(chart: Chart, points: list[Point]) -> dict[str, float]:
    """The height of each name's bars."""
    counts = collections.Counter(point.name for point in points)
    bars = dict.fromkeys(counts, 1) if chart.style == "stacked" else counts
    return {name: 8 + 13 * max(n, len(wrapped(name, _NAME_WIDTH))) for name, n in bars.items()}


def _bars(chart: Chart, points: list[Point], room: Frame, numbers: dict[str, int]) -> Items:
    bands, is_stacked = _bands(chart, points), chart.style == "stacked"
    groups: dict[str, list[Point]] = {name: [] for name in bands}
    for point in points:
        groups[point.name].append(point)
    totals = [sum(point.y for point in group) for group in groups.values()]
    axis = axis_for(totals if is_stacked else [p.y for p in points], _is_log(chart, "y"), True)
    names = {name: wrapped(name, _NAME_WIDTH) for name in bands}
    margin = 16 + max(width_of(line) for lines in names.values() for line in lines)
    if not is_stacked:
        margin += 18
    top, height = room.top, sum(bands.values())
    frame = Frame(room.left + margin, top, room.right - 14, top + height)
    yield from _across(frame, axis, chart.y_heading, 0)
    if not is_stacked:
        yield Text((room.left + 12, top + height / 2), chart.x_heading, "middle", angle=90)
    for name, group in groups.items():
        middle, top = top + bands[name] / 2, top + bands[name]
        for n, line in enumerate(names[name]):
            yield Text((frame.left - 8, middle + 13 * (n - len(names[name]) / 2) + 10), line, "end")
        start = 0.0
        for n, point in enumerate(group):
            left = frame.left if axis.is_log else frame.x(axis, start)
            y = middle - 6.5 if is_stacked else middle + 13 * (n - len(group) / 2)
            corners, series = (
                box(left, y, frame.x(axis, start + point.y), y + 13),
                numbers[point.series],
            )
            yield Shape(
                corners, "#ffffff", colour_of(series, False), 0.5, False, series, point.hint
            )
            start += point.y if is_stacked else 0


def _heading(axis: Axis, heading: str, length: float) -> str:
    return wrapped(f"{heading}, log scale" if axis.is_log else heading, length + 40, most=1)[0]


def _across(frame: Frame, axis: Axis, heading: str, slant: float) -> Items:
    left, top, right, bottom = frame
    for value, text in axis.ticks:
        x = frame.x(axis, value)
        yield Shape([(x, top), (x, bottom + 3)], GRID)
        if slant:
            short = wrapped(text, _SLANTED_WIDTH, 10, most=1)[0]
            yield Text((x + 3, bottom + 13), short, "end", 10, FAINT, 35)
        else:
            yield Text((x, bottom + 16), text, "middle", 10, FAINT)
    yield Shape([(left, top), (left, bottom), (right, bottom)], FAINT)
    place = ((left + right) / 2, bottom + slant + 34)
    yield Text(place, _heading(axis, heading, right - left), "middle")


def _up(frame: Frame, axis: Axis, heading: str, edge: float) -> Items:
    left, top, right, bottom = frame
    for value, text in axis.ticks:
        y = frame.y(axis, value)
        yield Shape([(left - 3, y), (right, y)], GRID)
        yield Text((left - 6, y + 3.5), text, "end", 10, FAINT)
    place = (edge + 14, (top + bottom) / 2)
    yield Text(place, _heading(axis, heading, bottom - top), "middle", 11, INK, 90)
