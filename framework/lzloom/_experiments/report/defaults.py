"""The table and the plots that suit each task."""

from __future__ import annotations

from lzloom._experiments.report.charts import MAX_PANELS, Chart, chart_of, phases_of
from lzloom._experiments.report.columns import Record, number
from lzloom._experiments.report.views import PlotView, TableView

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
_WORKLOAD = ("input", "query_length", "query_count", "query_seed")


def default_table(records: list[Record]) -> TableView:
    """A row for each case."""
    values = _VALUES[_task(records)].split()
    measured = [key for key in values if any(number(r, key) is not None for r in records)]
    return TableView(title="Results", rows=("input", "pipeline"), values=tuple(measured or values))


def default_charts(records: list[Record]) -> list[Chart]:
    """Cases that did the same work share a panel, unless that makes too many panels."""
    records = _with_workload(records)
    apart = len({record["workload"] for record in records}) <= MAX_PANELS
    panels, series = ("workload", ()) if apart else (None, ("pipeline",))
    views = [
        PlotView(title=title, x=x, y=y, panels=panels, series=series, front=apart)
        for title, x, y in _AXES[_task(records)]
    ]
    charts = [*(chart_of(view, records) for view in views), phases_of(records, "workload")]
    return [chart for chart in charts if chart.panels]


def _with_workload(records: list[Record]) -> list[Record]:
    varied = [key for key in _WORKLOAD[1:] if len({r.get(key) for r in records}) > 1]

    def workload(record: Record) -> str:
        settings = [f"{key.removeprefix('query_')} {record.get(key)}" for key in varied]
        return ", ".join([str(record.get("input")), *settings])

    return [record | {"workload": workload(record)} for record in records]


def _task(records: list[Record]) -> str:
    return (records[0].get("task") if records else None) or "compress"
