"""The tables and plots that an experiment asks for."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import attrs

Limits: TypeAlias = tuple[float | None, float | None]
Stylesheet: TypeAlias = str | dict[str, str]
"""The name of one of matplotlib's, or the settings of a file."""

WIDTHS = {"column": 8.5 / 2.54, "page": 7.0}  # in inches


@attrs.frozen(kw_only=True)
class TableView:
    """A table to fill. Here and in a plot, names are the keys of a record."""

    title: str
    values: tuple[str, ...]
    rows: tuple[str, ...] = ()
    columns: str | None = None
    baseline: str | None = None
    total: str | None = None
    best: bool = False


class Guide(NamedTuple):
    """A reference line: at an x, at a y, or through points."""

    label: str = ""
    x: float | None = None
    y: float | None = None
    points: tuple[tuple[float, float], ...] = ()


@attrs.frozen(kw_only=True)
class PlotView:
    """A plot to draw. If `log` is None, each axis takes the scale that suits its values."""

    title: str
    x: str
    y: str
    series: tuple[str, ...] = ()
    panels: str | None = None
    along: str | None = None
    log: tuple[str, ...] | None = None
    style: str = "points"
    front: bool = False
    baseline: str | None = None
    width: float | None = None
    stylesheet: Stylesheet | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    xlim: Limits = (None, None)
    ylim: Limits = (None, None)
    guides: tuple[Guide, ...] = ()


@attrs.frozen
class Views:
    """What the report shows. `shared` has the keys that hold for the default views as well."""

    title: str
    tables: tuple[TableView, ...] = ()
    plots: tuple[PlotView, ...] = ()
    shared: dict[str, Any] = attrs.Factory(dict)
    source: dict[str, Any] = attrs.Factory(dict)
    """Plain data from which they can be read again, without the experiment's files."""
