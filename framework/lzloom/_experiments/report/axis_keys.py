"""Reads a plot's width, and the labels, limits and guides of its axes."""

from __future__ import annotations

import re
from collections.abc import Collection

import attrs

from lzloom._experiments.report.columns import LABELS, STACKS, column, written_number
from lzloom._experiments.report.views import WIDTHS, Guide, Limits, PlotView
from lzloom._spec.shapes import mapping, several, text
from lzloom._spec.tree import Node

AXIS_KEYS = ("xlabel", "ylabel", "xlim", "ylim", "guides")
_PER_INCH = {"cm": 2.54, "mm": 25.4, "in": 1, "pt": 72.27}  # the points are TeX's


def width_in(node: Node) -> float:
    """In inches."""
    written = node.value if isinstance(node.value, str) else ""
    if written in WIDTHS:
        return WIDTHS[written]
    found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]{1,9})?) ?(cm|mm|in|pt)", written)
    if not found or not 4 <= round(float(found[1]) / _PER_INCH[found[2]] * 2.54, 6) <= 60:
        raise node.error(
            "expected 'column', 'page', or a width from 4cm to 60cm in cm, mm, in or pt, "
            f"but found {node.describe()}"
        )
    return float(found[1]) / _PER_INCH[found[2]]


def are_numbers(values: Collection[str]) -> bool:
    """Whether a variable's values lie on a scale. One beside two numbers may be none, as `null`."""
    others = sum(written_number(value) is None for value in values)
    return not others or (others == 1 and len(values) > 2)


@attrs.frozen
class _Axis:
    """Reads places on an axis. A size such as `4MiB` is put into the unit of the axis."""

    scale: float
    is_log: bool
    has_names: bool = False

    def place(self, node: Node) -> float:
        if self.has_names:
            raise node.error("x has names here, so a number has no place on it")
        written = node.value if isinstance(node.value, str) else ""
        if (value := written_number(written)) is None:
            raise node.error(f"expected a number, but found {node.describe()}")
        if self.is_log and value < 1e-100:
            raise node.error(f"a logarithmic axis has no place for {written}")
        return value * self.scale if written[-1].isalpha() else value

    def limits(self, node: Node | None) -> Limits:
        if node is None:
            return None, None
        ends = _pair(node, "two limits, as in [0, 10] or [null, 10]")
        low, high = (None if end.value is None else self.place(end) for end in ends)
        if low is not None and high is not None and low >= high:
            raise node.error("the first limit must be less than the second")
        return low, high


def _pair(node: Node, what: str) -> list[Node]:
    if not isinstance(node.value, list) or len(node.value) != 2:
        raise node.error(f"expected {what}, but found {node.describe()}")
    return node.value


def with_axes(plot: PlotView, keys: dict[str, Node], task: str, of_x: list[str]) -> PlotView:
    """Add what `keys` say of the axes. `of_x` has the values of x, if it is a variable."""
    has_names = plot.style == "bars" or plot.x in LABELS or not are_numbers(of_x)
    scales = [column(STACKS.get(key, key), [{"task": task}]).scale for key in (plot.x, plot.y)]
    x = _Axis(scales[0], "x" in (plot.log or ()), has_names)
    y = _Axis(scales[1], "y" in (plot.log or ()))
    plot = attrs.evolve(
        plot,
        xlabel=_label(keys.get("xlabel")),
        ylabel=_label(keys.get("ylabel")),
        xlim=x.limits(keys.get("xlim")),
        ylim=y.limits(keys.get("ylim")),
        guides=tuple(_guide(item, x, y) for item in several(keys.get("guides", Node(None)))),
    )
    low, high = plot.ylim
    if plot.style == "bars" and not y.is_log and (low or (high is not None and high <= 0)):
        if plot.baseline is None or plot.y in STACKS:
            raise keys["ylim"].error("bars start at zero. Use 'style: points', or 'log: y'")
        if (low or 0) > 1 or (high is not None and high < 1):
            raise keys["ylim"].error("these bars start at the baseline, so the limits must hold 1")
    return plot


def _label(node: Node | None) -> str | None:
    return None if node is None else text(node) if node.value else ""


def _guide(node: Node, x: _Axis, y: _Axis) -> Guide:
    keys = mapping(node, ("x", "y", "points", "label"))
    if len(keys.keys() - {"label"}) != 1:
        raise node.error("a guide has one of 'x', 'y' and 'points'")
    pairs = [_pair(item, "a point [x, y]") for item in several(keys.get("points", Node(None)))]
    if "points" in keys and len(pairs) < 2:
        raise keys["points"].error("a guide needs two points or more")
    return Guide(
        _label(keys.get("label")) or "",
        x.place(keys["x"]) if "x" in keys else None,
        y.place(keys["y"]) if "y" in keys else None,
        tuple((x.place(across), y.place(up)) for across, up in pairs),
    )
