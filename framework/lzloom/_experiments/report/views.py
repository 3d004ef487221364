"""The key `report` of an experiment file."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from lzloom._experiments.plan.values import value_in
from lzloom._experiments.report.columns import LABELS, NUMBERS
from lzloom._spec.shapes import mapping, several, text
from lzloom._spec.tree import Node, suggest

_NOTHING = Node(None)


@attrs.frozen(kw_only=True)
class TableView:
    """A table to fill. Here and in a plot, names are the keys of a record."""

    title: str
    values: tuple[str, ...]
    rows: tuple[str, ...] = ()
    columns: str | None = None


@attrs.frozen(kw_only=True)
class PlotView:
    """A plot to draw. Without `log`, each axis takes the scale that suits its values."""

    title: str
    x: str
    y: str
    series: tuple[str, ...] = ()
    panels: str | None = None
    log: tuple[str, ...] | None = None
    style: str = "points"
    front: bool = False


@attrs.frozen
class Views:
    """What the report shows."""

    title: str
    tables: tuple[TableView, ...] = ()
    plots: tuple[PlotView, ...] = ()


def read_views(node: Node, task: str, variables: Sequence[str], title: str) -> Views:
    """Check the key, which may be absent. `title` is the default one."""
    report, names = mapping(node, ("title", "tables", "plots")), _Names(task, variables)
    return Views(
        text(report["title"]) if "title" in report else title,
        tuple(_table(item, names) for item in several(report.get("tables", _NOTHING))),
        tuple(_plot(item, names) for item in several(report.get("plots", _NOTHING))),
    )


class _Names:
    """The names that each place takes, with their keys in a record."""

    def __init__(self, task: str, variables: Sequence[str]) -> None:
        self._task = task
        matrix = {name: f"${name}" for name in variables}
        figures = {name: name for name, column in NUMBERS.items() if task in column.tasks}
        index = {"index": "index"} if task == "query" else {}
        self.labels = index | matrix | {"input": "input", "pipeline": "pipeline"}
        self.numbers = matrix | figures
        self.either = figures | self.labels

    def one(self, node: Node, known: dict[str, str]) -> str:
        name = text(node)
        if name in known:
            return known[name]
        if name.lstrip("$") in known:
            raise node.error(f"write {name.lstrip('$')!r} without the '$'")
        if name in self.either:
            raise node.error(f"{name!r} does not fit here.{suggest('', known)}")
        if name in NUMBERS or name in LABELS:
            raise node.error(f"the task {self._task!r} has no {name!r}.{suggest('', known)}")
        raise node.error(f"unknown column {name!r}.{suggest(name, known)}")

    def some(self, node: Node, known: dict[str, str]) -> tuple[str, ...]:
        keys: list[str] = []
        for item in several(node):
            if (key := self.one(item, known)) in keys:
                raise item.error(f"{item.describe()} is given twice")
            keys.append(key)
        return tuple(keys)


def _table(node: Node, names: _Names) -> TableView:
    keys = mapping(node, ("title", "rows", "columns", "values"))
    values = names.some(keys.get("values", _NOTHING), names.numbers)
    if not values:
        raise node.error("a table needs 'values'")
    rows = names.some(keys.get("rows", _NOTHING), names.labels)
    columns = names.one(keys["columns"], names.labels) if "columns" in keys else None
    if columns in rows:
        raise keys["columns"].error(f"{keys['columns'].describe()} is among the rows already")
    title = text(keys["title"]) if "title" in keys else ", ".join(map(_in_words, values))
    return TableView(title=title, values=values, rows=rows, columns=columns)


def _plot(node: Node, names: _Names) -> PlotView:
    keys = mapping(node, ("title", "x", "y", "series", "panels", "log", "style", "front"))
    if "x" not in keys or "y" not in keys:
        raise node.error("a plot needs 'x' and 'y'")
    x, y = names.one(keys["x"], names.either), names.one(keys["y"], names.numbers)
    styles = ("points", "lines", "bars")
    plot = PlotView(
        title=text(keys["title"]) if "title" in keys else f"{_in_words(y)} by {_in_words(x)}",
        x=x,
        y=y,
        series=names.some(keys.get("series", _NOTHING), names.labels),
        panels=names.one(keys["panels"], names.labels) if "panels" in keys else None,
        log=tuple(
            value_in(axis, "choice", choices=("x", "y"))
            for axis in several(keys.get("log", _NOTHING))
        ),
        style=value_in(keys["style"], "choice", choices=styles) if "style" in keys else styles[0],
        front="front" in keys and value_in(keys["front"], "bool"),
    )
    if plot.style == "bars" or x in LABELS:
        if "x" in (plot.log or ()):
            raise keys["log"].error("x has names here, so it cannot be logarithmic")
        if plot.front:
            raise keys["front"].error("x has names here, so there is no Pareto front")
    return plot


def _in_words(key: str) -> str:
    return key.lstrip("$").replace("_", " ")
