"""The tables and the plots that suit each task, and the looks of a report's series."""

from __future__ import annotations

import collections
import itertools

import attrs

from lzloom._experiments.report.charts import MAX_PANELS, Chart, chart_of
from lzloom._experiments.report.columns import Record, number
from lzloom._experiments.report.grouping import without
from lzloom._experiments.report.views import PlotView, TableView, Views

_VALUES = {
    "compress": "compressed_bytes ratio mb_per_second decode_mb_per_second memory_bytes",
    "factorize": "phrases max_height seconds mb_per_second memory_bytes",
    "query": "index_per_byte ratio build_seconds build_memory_bytes seconds",
}
_AXES = {  # title, x, y. A plot of figures that no case has is left out.
    "compress": (
        ("Size against speed", "mb_per_second", "ratio"),
        ("Size against decoding speed", "decode_mb_per_second", "ratio"),
        ("Time against memory", "memory_bytes", "seconds"),
    ),
    "factorize": (
        ("Size against speed", "mb_per_second", "phrases"),
        ("Time against memory", "memory_bytes", "seconds"),
    ),
    "query": (
        ("Size against speed", "seconds", "index_per_byte"),
        ("Size against speed", "seconds", "ratio"),
        ("Time against memory", "build_memory_bytes", "build_seconds"),
    ),
}
_QUERIES = ("query_length", "query_count", "query_seed")
_LOOKS = 20  # that differ in both colour and marker


def default_tables(records: list[Record], views: Views) -> list[TableView]:
    """A row for each case. What is built has a table of its own, if there are several queries."""
    values = _VALUES[_task(records)].split()
    values = [key for key in values if any(number(r, key) is not None for r in records)] or values
    parts = {"Results": values}
    if _varied(records) and values[-1] == "seconds":
        parts = {"Results": values[-1:], "Size and building": values[:-1]}
    rows, baseline = ("input", "pipeline"), views.shared.get("baseline")
    return [
        TableView(title=title, rows=rows, values=tuple(keys), baseline=baseline)
        for title, keys in parts.items()
        if keys
    ]


def charts_of(records: list[Record], views: Views) -> list[Chart]:
    """The experiment's own plots, and then the default ones."""
    own = [chart_of(view, records) for view in views.plots]
    return _with_looks(own + _default_charts(records, views))


def _default_charts(records: list[Record], views: Views) -> list[Chart]:
    """Cases that did the same work share a panel, unless that makes too many panels."""
    records = _with_workload(records)
    plots = []
    for title, x, y in _AXES[_task(records)]:
        work = "input" if y == "build_seconds" else "workload"
        apart = len({record.get(work) for record in records}) <= MAX_PANELS
        panels, series = (work, ()) if apart else (None, ("pipeline",))
        plot = PlotView(title=title, x=x, y=y, panels=panels, series=series, front=apart)
        plots.append(attrs.evolve(plot, **views.shared))
    phases = PlotView(title="Phases", x="pipeline", y="phases", panels="workload", style="bars")
    plots.append(attrs.evolve(phases, **views.shared))
    return [chart for plot in plots if (chart := chart_of(plot, records)).panels]


def _with_looks(charts: list[Chart]) -> list[Chart]:
    """A series keeps its look in all plots. Looks are shared only by series that never meet.

    The parts of stacked bars are numbered apart, since they are no cases.
    """
    places = collections.defaultdict(list)
    for at, chart in enumerate(charts):
        for name in chart.series:
            places[chart.is_stacked and chart.view.y, name].append(at)
    looks: list[dict[str, int]] = [{} for _ in charts]
    uses: collections.Counter[tuple[object, int]] = collections.Counter()
    for (kind, name), among in places.items():
        taken = {look for at in among for look in looks[at].values()}
        free = itertools.islice((n for n in itertools.count() if n not in taken), _LOOKS)
        _, _, look = min((n // _LOOKS, uses[kind, n], n) for n in free)
        uses[kind, look] += 1
        for at in among:
            looks[at][name] = look
    return [
        attrs.evolve(chart, series={name: own[name] for name in chart.series})
        for chart, own in zip(charts, looks, strict=True)
    ]


def _varied(records: list[Record]) -> list[str]:
    return [key for key in _QUERIES if len({record.get(key) for record in records}) > 1]


def _with_workload(records: list[Record]) -> list[Record]:
    varied = _varied(records)

    def workload(record: Record) -> str:
        settings = [f"{key.removeprefix('query_')} {record.get(key)}" for key in varied]
        return ", ".join([record["input"], *settings])

    pairs = zip(records, without(records, []), strict=True)
    return [record | {"workload": workload(worded)} for record, worded in pairs]


def _task(records: list[Record]) -> str:
    return (records[0].get("task") if records else None) or "compress"
