"""Settings, the looks of series, and text."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib import font_manager, rcParams, rcParamsDefault
from matplotlib.colors import to_rgb
from matplotlib.textpath import text_to_path

from lzloom._experiments.report.escapes import code_of, visible
from lzloom._experiments.report.views import Stylesheet

EMBEDDED_FONTS = {"pdf.fonttype": 42, "ps.fonttype": 42}  # TrueType, as publishers ask
_USUAL = {
    "font.size": 8,
    **dict.fromkeys(("axes.titlesize", "axes.labelsize"), "medium"),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), "small"),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
    **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 2),
    **{"axes.titlepad": 4, "axes.labelpad": 3, "axes.grid": True, "axes.axisbelow": True},
    **{"axes.xmargin": 0.06, "axes.ymargin": 0.07, "grid.color": "0.91", "grid.linewidth": 0.5},
    **{"lines.linewidth": 1.1, "lines.markersize": 4.5, "lines.markeredgewidth": 0.8},
    **{"hatch.linewidth": 0.4, "savefig.dpi": 200, "svg.fonttype": "none"},
    **{"legend.columnspacing": 1.2, "legend.handletextpad": 0.5, "legend.labelspacing": 0.35},
    **{"legend.borderaxespad": 0.4, "legend.borderpad": 0.2},
}
_FIXED = {
    **EMBEDDED_FONTS,
    **dict.fromkeys(("text.usetex", "text.parse_math", "pdf.use14corefonts"), False),
    **dict.fromkeys(("figure.autolayout", "figure.constrained_layout.use"), False),
    **{"svg.hashsalt": "lzloom", "savefig.bbox": "standard"},
}
_FAMILIES = ("serif", "sans-serif", "cursive", "fantasy", "monospace")

# The first colours are Okabe and Ito's, which people with any kind of colour vision tell apart.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#222222", "#8a8a00"),
    *("#6a3d9a", "#8c564b", "#e31a1c", "#00a5b5", "#1b3a8a", "#4daf1a", "#e7298a", "#707070"),
    *("#b8860b", "#00573f", "#9467ff", "#880e3f"),
)
_SHAPES = "os^DvP<X>*"
_SIZES = {"s": 0.9, "D": 0.85, "*": 1.45, "P": 1.15, "X": 1.15}  # so that they seem alike
_HATCHES = (
    *("", "/////", "....", "\\\\\\\\\\", "xxxx", "||||", "----", "++++", "ooo", "//", "\\\\"),
    *("xx", "..", "||", "**", "///...", "\\\\\\...", "///|||", "\\\\\\---", "OO"),
)


class Look(NamedTuple):
    """How a series is drawn. Its marker and its hatching tell it from 19 others in grey too."""

    colour: Any
    marker: str
    is_hollow: bool
    hatch: str

    def of_marks(self) -> dict[str, Any]:
        """The arguments of a line."""
        return {
            "color": self.colour,
            "marker": self.marker,
            "markersize": rcParams["lines.markersize"] * _SIZES.get(self.marker, 1),
            "markerfacecolor": "none" if self.is_hollow else self.colour,
            "markeredgecolor": self.colour,
            "markeredgewidth": (rcParams["lines.markeredgewidth"] or 0.8)
            * (1 if self.is_hollow else 0.4),
        }

    def of_bars(self) -> dict[str, Any]:
        """The arguments of a patch."""
        red, green, blue = rgb = to_rgb(self.colour)
        grey = 0.3 * red + 0.59 * green + 0.11 * blue
        white = (0.66 - grey) / (1 - grey) if self.hatch and grey < 0.66 else 0  # so that it shows
        fill = [white + (1 - white) * part for part in rgb]
        return {"facecolor": fill, "edgecolor": "0.1", "linewidth": 0.4, "hatch": self.hatch}


def look_of(number: int) -> Look:
    """The colours are those of the style sheet, if it has any."""
    cycle = rcParams["axes.prop_cycle"]
    own = cycle != rcParamsDefault["axes.prop_cycle"] and cycle.by_key().get("color")
    colours, (turn, at) = own or _COLOURS, divmod(number, 20)
    is_hollow = at % 2 != at // 10  # neighbours differ, and each shape comes in both ways
    return Look(colours[(at + 7 * turn) % len(colours)], _SHAPES[at % 10], is_hollow, _HATCHES[at])


@contextlib.contextmanager
def styled(sheet: Stylesheet | None) -> Iterator[None]:
    """Our settings in place of the user's, which come back at the end."""
    with matplotlib.style.context(["default", _USUAL, sheet or {}, _FIXED]):
        # With the fonts by name, a figure keeps them when it is saved under other settings.
        families = rcParams["font.family"]
        names = [n for f in families for n in (rcParams[f"font.{f}"] if f in _FAMILIES else [f])]
        installed = {font.name for font in font_manager.fontManager.ttflist}
        first = [name for name in names if name in installed][:1]
        kind = next((family for family in families if family in _FAMILIES), "sans-serif")
        rcParams[f"font.{kind}"] = ["DejaVu Sans"]
        rcParams["font.family"] = [*dict.fromkeys([*first, "DejaVu Sans"]), kind]
        rcParams["axes.formatter.use_mathtext"] = first == ["cmr10"]  # or matplotlib warns
        yield


def ink() -> Any:
    """The colour of text."""
    return rcParams["text.color"]


def points_of(size: str | float) -> float:
    """A size of text, which may be a word such as `small`."""
    return font_manager.FontProperties(size=size).get_size_in_points()


@functools.cache
def _glyphs() -> frozenset[int]:
    path = font_manager.findfont(font_manager.FontProperties(family=["DejaVu Sans"]))
    return frozenset(font_manager.get_font(path).get_charmap())


def plain(text: str) -> str:
    """Spell out what the font has no glyph for."""
    text = visible(text)
    return (
        text if text.isascii() else "".join(c if ord(c) in _glyphs() else code_of(c) for c in text)
    )


def width_of(text: str, size: float) -> float:
    """That of its longest line, in points."""
    family = tuple(rcParams["font.family"])
    return size * max(sum(_advance(char, family) for char in line) for line in text.split("\n"))


@functools.lru_cache(4096)
def _advance(char: str, family: tuple[str, ...]) -> float:
    font = font_manager.FontProperties(family=list(family), size=1)
    around, alone = (
        text_to_path.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{char}|", "||")
    )
    return around - alone


def wrapped(text: str, room: float, size: float, most: int = 4) -> str:
    """As plain text, in at most so many lines that are `room` points wide."""
    lines = [""]
    for word in re.findall(r"\S+\s*|\s+", plain(text)):
        for piece in [word] if width_of(word.rstrip(), size) <= room else word:
            if lines[-1] and width_of(lines[-1] + piece.rstrip(), size) > room:
                lines.append("")
            lines[-1] += piece
        if len(lines) > most:
            lines[most - 1 :] = [lines[most - 1].rstrip()[:-1] + "\N{HORIZONTAL ELLIPSIS}"]
            break
    return "\n".join(line.rstrip() for line in lines)
