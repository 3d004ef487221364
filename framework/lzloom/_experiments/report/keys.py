"""Reads the key `report` of an experiment file."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import attrs

from lzloom._experiments.plan.values import spec_label, value_in
from lzloom._experiments.report.axis_keys import AXIS_KEYS, width_in, with_axes
from lzloom._experiments.report.columns import LABELS, NUMBERS, STACKS, in_words
from lzloom._experiments.report.readings import is_named, names_for
from lzloom._experiments.report.steps import SHARES, STEPS
from lzloom._experiments.report.stylesheets import stylesheet_in
from lzloom._experiments.report.totals import NAMES
from lzloom._experiments.report.views import PlotView, TableView, Views
from lzloom._spec.shapes import mapping, several, text
from lzloom._spec.tree import Node, suggest

_NOTHING = Node(None)
_SHARED = ("baseline", "width", "stylesheet")
_PLOT = ("title", "x", "y", "series", "panels", "along", "log", "style", "front")


def read_views(
    node: Node,
    task: str,
    variables: Sequence[str],
    title: str,
    cases: Iterable[tuple[str, Mapping[str, str]]] | None = None,
    stylesheets: dict[str, str] | None = None,
) -> Views:
    """Check the key, which may be absent. `title` is the default one.

    `cases` has the pipeline's label and the variables of each case. If the texts of `stylesheets`
    are given, no file is read.
    """
    report = mapping(node, ("title", "tables", "plots", *_SHARED))
    reader = _Reader(task, variables, None if cases is None else list(cases), stylesheets)
    shared = reader.shared(report)
    tables = tuple(reader.table(item, shared) for item in several(report.get("tables", _NOTHING)))
    plots = tuple(reader.plot(item, shared) for item in several(report.get("plots", _NOTHING)))
    source = {"report": _plain(node), "task": task, "variables": list(variables)}
    source["stylesheets"] = reader.stylesheets
    title = text(report["title"]) if "title" in report else title
    return Views(title, tables, plots, shared, source)


def _plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(item) for key, item in node.value.items()}
    return list(map(_plain, node.value)) if isinstance(node.value, list) else node.value


class _Reader:
    """Knows the names that each place takes, with their keys in a record."""

    def __init__(
        self,
        task: str,
        variables: Sequence[str],
        cases: list[tuple[str, Mapping[str, str]]] | None,
        stylesheets: dict[str, str] | None,
    ) -> None:
        self._task, self._cases = task, cases
        self._reads_files, self.stylesheets = stylesheets is None, stylesheets or {}
        self._matrix = {name: f"${name}" for name in variables}
        figures = {name: name for name, column in NUMBERS.items() if task in column.tasks}
        index = {"index": "index"} if task == "query" else {}
        self._labels = index | self._matrix | {"input": "input", "pipeline": "pipeline"}
        self._numbers = self._matrix | figures
        self._either = figures | self._labels
        self._stacks = {name: name for name in STACKS if (name, task) != ("parts", "factorize")}

    def _one(self, node: Node, known: dict[str, str]) -> str:
        name = text(node)
        if name in known:
            return known[name]
        if name.lstrip("$") in known:
            raise node.error(f"write {name.lstrip('$')!r} without the '$'")
        if name in self._either or name in self._stacks:
            raise node.error(f"{name!r} does not fit here.{suggest('', known)}")
        if name in NUMBERS or name in LABELS or name in STACKS:
            raise node.error(f"the task {self._task!r} has no {name!r}.{suggest('', known)}")
        raise node.error(f"unknown column {name!r}.{suggest(name, known)}")

    def _some(self, node: Node, known: dict[str, str]) -> tuple[str, ...]:
        keys: list[str] = []
        for item in several(node):
            if (key := self._one(item, known)) in keys:
                raise item.error(f"{item.describe()} is given twice")
            keys.append(key)
        return tuple(keys)

    def shared(self, keys: dict[str, Node]) -> dict[str, Any]:
        """The keys that the report and each view can have. `null` takes the report's away."""
        readers: dict[str, Callable[[Node], object]] = {
            "baseline": self._baseline,
            "width": width_in,
            "stylesheet": lambda node: stylesheet_in(node, self.stylesheets, self._reads_files),
        }
        return {
            key: None if keys[key].value is None else read(keys[key])
            for key, read in readers.items()
            if key in keys
        }

    def _baseline(self, node: Node) -> str:
        name = spec_label(node)
        if self._cases is not None and not any(is_named(name, *case) for case in self._cases):
            known = dict.fromkeys(known for case in self._cases for known in names_for(*case))
            raise node.error(f"no pipeline has the label {name!r}.{suggest(name, known)}")
        return name

    def table(self, node: Node, shared: dict[str, Any]) -> TableView:
        keys = mapping(node, ("title", "rows", "columns", "values", "baseline", "total", "best"))
        values = self._some(keys.get("values", _NOTHING), self._numbers)
        if not values:
            raise node.error("a table needs 'values'")
        rows = self._some(keys.get("rows", _NOTHING), self._labels)
        columns = self._one(keys["columns"], self._labels) if "columns" in keys else None
        if columns in rows:
            raise keys["columns"].error(f"{keys['columns'].describe()} is among the rows already")
        return TableView(
            title=text(keys["title"]) if "title" in keys else ", ".join(map(in_words, values)),
            values=values,
            rows=rows,
            columns=columns,
            baseline=(shared | self.shared(keys)).get("baseline"),
            total=_choice(keys["total"], NAMES) if "total" in keys else None,
            best="best" in keys and value_in(keys["best"], "bool"),
        )

    def plot(self, node: Node, shared: dict[str, Any]) -> PlotView:
        keys = mapping(node, (*_PLOT, *_SHARED, *AXIS_KEYS))
        if "x" not in keys or "y" not in keys:
            raise node.error("a plot needs 'x' and 'y'")
        steps = {"steps": STEPS} if self._task == "query" else {}
        x = self._one(keys["x"], steps | self._either)
        shares = {name: name for name in SHARES}
        if x != STEPS and keys["y"].value in SHARES and keys["y"].value not in self._numbers:
            raise keys["y"].error("a share needs the task 'query', and 'x: steps'")
        y = self._one(keys["y"], shares if x == STEPS else self._stacks | self._numbers)
        style = "bars" if y in STACKS else "lines" if "along" in keys or x == STEPS else "points"
        plot = PlotView(
            title=text(keys["title"]) if "title" in keys else f"{in_words(y)} by {in_words(x)}",
            x=x,
            y=y,
            series=self._some(keys.get("series", _NOTHING), self._labels),
            panels=self._one(keys["panels"], self._labels) if "panels" in keys else None,
            along=self._one(keys["along"], self._matrix) if "along" in keys else None,
            log=tuple(_choice(axis, ("x", "y")) for axis in several(keys.get("log", _NOTHING))),
            style=style,
            front="front" in keys and value_in(keys["front"], "bool"),
            **shared | self.shared(keys),
        )
        if "style" in keys:
            plot = attrs.evolve(plot, style=_choice(keys["style"], ("points", "lines", "bars")))
        _check(plot, keys)
        values = {variables.get(x[1:]) for _, variables in self._cases or () if x[0] == "$"}
        return with_axes(plot, keys, self._task, list(filter(None, values)))


def _choice(node: Node, choices: Collection[str]) -> str:
    return value_in(node, "choice", choices=tuple(choices))


def _check(plot: PlotView, keys: dict[str, Node]) -> None:
    if plot.y in STACKS and plot.style != "bars":
        raise keys["style"].error(f"{plot.y!r} has parts, so it gives stacked bars")
    if plot.y in STACKS and "y" in (plot.log or ()):
        raise keys["log"].error("stacked bars cannot be logarithmic")
    if plot.along and (plot.style != "lines" or plot.x in LABELS):
        raise keys["along"].error("'along' needs the style 'lines', and numbers on x")
    if plot.along and plot.along in (plot.x, plot.panels, *plot.series):
        raise keys["along"].error(f"the plot shows {plot.along[1:]!r} in another place already")
    if plot.style == "bars" or plot.x in LABELS:
        if "x" in (plot.log or ()):
            raise keys["log"].error("x has names here, so it cannot be logarithmic")
        if plot.front:
            raise keys["front"].error("x has names here, so there is no Pareto front")
