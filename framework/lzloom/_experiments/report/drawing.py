"""Drawings, which are made of paths and texts, and their form in SVG."""

from __future__ import annotations

import math
import unicodedata
from typing import NamedTuple, TypeAlias

from lzloom._experiments.report.escapes import for_html, visible

Place: TypeAlias = tuple[float, float]  # in pixels from the top left
INK, FAINT, GRID = "#1f2933", "#616e7c", "#e4e7eb"
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#333333")
"""Okabe and Ito's palette, for every kind of colour vision, without its yellow."""

_MARKERS = (  # corners, angle of the first, radii in turn. Eight shapes go with seven colours.
    *((16, 0, (4.6,)), (4, 45, (5.8,)), (3, -90, (6.4,)), (4, 0, (6,))),
    *((3, 90, (6.4,)), (10, -90, (7, 3.2)), (3, 0, (6.4,)), (8, 45, (7.2, 2.6))),
)


class Shape(NamedTuple):
    """A line, or an area if it has a fill. `series` is the number of its series."""

    places: list[Place]
    stroke: str = "none"
    fill: str = "none"
    width: float = 1
    is_dashed: bool = False
    series: int | None = None
    hint: str = ""


class Text(NamedTuple):
    """One line, turned anticlockwise by `angle` about its place on the baseline."""

    place: Place
    text: str
    anchor: str = "start"
    size: float = 11
    colour: str = INK
    angle: int = 0
    series: int | None = None


class Drawing(NamedTuple):
    """Later items lie on top."""

    title: str
    width: float
    height: float
    items: list[Shape | Text]


def colour_of(series: int, has_marker: bool = True) -> str:
    """Where no marker tells them apart, colours that come again are paler."""
    turn, place = divmod(series, len(_COLOURS))
    white = 0 if has_marker else (0, 0.5, 0.75)[turn % 3]
    parts = bytes.fromhex(_COLOURS[place][1:])
    return "#" + bytes(round(part + (255 - part) * white) for part in parts).hex()


def marker(place: Place, series: int, hint: str = "") -> Shape:
    """A point of a series."""
    corners, start, radii = _MARKERS[series % len(_MARKERS)]
    turns = [
        (math.radians(start + 360 * n / corners), radii[n % len(radii)]) for n in range(corners)
    ]
    places = [(place[0] + r * math.cos(a), place[1] + r * math.sin(a)) for a, r in turns]
    return Shape(places, "#ffffff", colour_of(series), 0.6, series=series, hint=hint)


def box(left: float, top: float, right: float, bottom: float) -> list[Place]:
    """The corners of a rectangle."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def width_of(text: str, size: float = 11) -> float:
    """About how wide a text is in the widest of the fonts."""
    return size * sum(map(_char_width, text))


def _char_width(char: str) -> float:
    if char in "mwMW@%" or unicodedata.east_asian_width(char) in "WF":
        return 1
    return 0.36 if char in " .,:;/()[]'|ijlftr-" else 0.72 if char.isupper() else 0.64


def wrapped(text: str, width: float, size: float = 11, most: int = 3) -> list[str]:
    """Lines that fit the width. A text that needs more than `most` loses its middle."""
    lines, line, used = [], "", 0.0
    for char in visible(text):
        if used + size * _char_width(char) > width:
            cut = line.rfind(" ") + 1
            cut = cut if cut > len(line) // 2 else len(line)
            lines.append(line[:cut].rstrip())
            line, used = line[cut:], width_of(line[cut:], size)
        line, used = line + char, used + size * _char_width(char)
    if len(lines) >= most:
        return [*lines[: most - 1], "…" + (lines[-1] + line)[2 - len(lines[-1]) :]]
    return [*lines, line]


def as_svg(drawing: Drawing) -> str:
    """An element for a page, which is also a whole file."""
    width, height = round(drawing.width), round(drawing.height)
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" aria-label="{for_html(drawing.title)}" '
        'font-family="Helvetica, Arial, sans-serif">'
    )
    paper = Shape(box(0, 0, width, height), fill="#ffffff")
    return "\n".join([start, *map(_element, [paper, *drawing.items]), "</svg>\n"])


def _element(item: Shape | Text) -> str:
    extra = "" if item.series is None else f' data-series="{item.series}"'
    if isinstance(item, Text):
        x, y = item.place
        extra += f' transform="rotate({-item.angle} {x:.1f} {y:.1f})"' if item.angle else ""
        return (
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{item.anchor}" font-size="{item.size}" '
            f'fill="{item.colour}"{extra}>{for_html(item.text)}</text>'
        )
    tag = "polyline" if item.fill == "none" else "polygon"
    places = " ".join(f"{x:.1f},{y:.1f}" for x, y in item.places)
    extra += ' stroke-dasharray="4 3"' if item.is_dashed else ""
    hint = item.hint and f"<title>{for_html(item.hint)}</title>"
    return (
        f'<{tag} points="{places}" fill="{item.fill}" stroke="{item.stroke}" '
        f'stroke-width="{item.width}"{extra}>{hint}</{tag}>'
    )
