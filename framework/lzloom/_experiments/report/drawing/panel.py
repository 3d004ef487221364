"""What the panels of points and of bars share."""

from __future__ import annotations

from typing import Any, NamedTuple

import attrs
from matplotlib import rcParams

from lzloom._experiments.report.charts import Chart, Point
from lzloom._experiments.report.drawing.style import Look, look_of, points_of


class Spot(NamedTuple):
    """Where pointing shows a case: at one place, or between the two corners of a bar."""

    axes: Any
    places: list[tuple[float, float]]
    series: int
    hint: str


@attrs.frozen
class Panel:
    """`width` is about that of the axes, in points."""

    chart: Chart
    axes: Any
    points: list[Point]
    width: float
    spots: list[Spot]

    def look(self, series: str) -> Look:
        """The look of a series."""
        return look_of(self.chart.series[series])

    def add_spot(self, point: Point, *places: tuple[float, float]) -> None:
        """Let pointing there show its case."""
        self.spots.append(Spot(self.axes, [*places], self.chart.series[point.series], point.hint))

    def own(self, series: str, *artists: Any) -> None:
        """Name the series of these artists, so that the page can bring it forward."""
        for artist in artists:
            artist.set_gid(f"series-{self.chart.series[series]}")

    def write(
        self, text: str, place: tuple[float, float], shift: tuple[float, float], **rest: Any
    ) -> None:
        """Put small text beside a place, unless that lies outside the axes."""
        size = 0.9 * tick_size()
        self.axes.annotate(
            text, place, shift, textcoords="offset points", fontsize=size, in_layout=False, **rest
        )


def tick_size() -> float:
    """That of the text at ticks, in points."""
    return points_of(rcParams["xtick.labelsize"])


def names_in(points: list[Point]) -> list[str]:
    """The places on an axis of names."""
    return list(dict.fromkeys(point.name for point in points if not point.is_level))
