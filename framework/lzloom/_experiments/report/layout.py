"""Arranges the panels and the legend of a chart."""

from __future__ import annotations

from lzloom._experiments.report.charts import Chart
from lzloom._experiments.report.drawing import (
    FAINT,
    Drawing,
    Shape,
    Text,
    box,
    colour_of,
    marker,
    width_of,
    wrapped,
)
from lzloom._experiments.report.panels import Frame, draw_panel, has_bars, panel_height, ring

_WIDTH, _LINE = 1110, 14


def drawing_of(chart: Chart) -> Drawing:
    """Panels in rows, then the legend and the notes."""
    panels = list(chart.panels.items())
    across = max(1, min(len(panels), 2 if has_bars(chart) or len(panels) == 4 else 3))
    each = _WIDTH / max(2, across) if across > 1 else 640
    width, top = each * across, 6.0
    items: list[Shape | Text] = []
    for first in range(0, len(panels), across):
        row = panels[first : first + across]
        titles = [wrapped(name, each - 40, 12) if name else [] for name, _ in row]
        start = top + _LINE * max(map(len, titles)) + 10
        bottom = start + max(panel_height(chart, points, each) for _, points in row)
        for place, ((_, points), title) in enumerate(zip(row, titles, strict=True)):
            for n, line in enumerate(title, 1):
                items.append(Text(((place + 0.5) * each + 20, top + n * _LINE), line, "middle", 12))
            items += draw_panel(
                chart, points, Frame(place * each, start, (place + 1) * each, bottom)
            )
        top = bottom + 8
    top = _legend(chart, items, top, width)
    for note in chart.notes:
        top += _LINE + 2
        items.append(Text((14, top), note, colour=FAINT))
    return Drawing(chart.title, width, top + 10, items)


def _legend(chart: Chart, items: list[Shape | Text], top: float, width: float) -> float:
    """Add it, and return where it ends."""
    drawn = {point.series for points in chart.panels.values() for point in points}
    entries: list[tuple[int | None, list[str]]] = [
        (number, wrapped(name or "others", min(width - 70, 490), most=4))
        for number, name in enumerate(chart.series)
        if name in drawn and drawn != {""}
    ]
    if chart.better and drawn:
        entries.append((None, ["Pareto front"]))
    each = 44 + max((width_of(line) for _, lines in entries for line in lines), default=0)
    across = max(1, int((width - 20) // each))
    for first in range(0, len(entries), across):
        row = entries[first : first + across]
        left = (width - each * min(across, len(entries))) / 2 + 20
        for place, (number, lines) in enumerate(row):
            x = left + place * each
            items.append(_key(chart, number, x, top + 10))
            for n, line in enumerate(lines, 1):
                items.append(Text((x + 14, top + n * _LINE), line, series=number))
        top += _LINE * max(len(lines) for _, lines in row) + 6
    return top


def _key(chart: Chart, series: int | None, x: float, y: float) -> Shape:
    if series is None:
        return ring((x, y))
    if has_bars(chart):
        return Shape(box(x - 6, y - 6, x + 6, y + 6), fill=colour_of(series, False), series=series)
    return marker((x, y), series)
