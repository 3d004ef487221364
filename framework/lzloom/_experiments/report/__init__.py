"""The files that show an experiment's results. Only the package `drawing` imports matplotlib."""

from __future__ import annotations

from pathlib import Path

from lzloom._experiments.report.columns import record_of
from lzloom._experiments.report.defaults import charts_of, default_tables
from lzloom._experiments.report.formats import as_csv, as_markdown
from lzloom._experiments.report.latex import as_latex
from lzloom._experiments.report.page import Picture, as_page
from lzloom._experiments.report.plot_files import save_plots
from lzloom._experiments.report.stored import VIEWS, as_stored
from lzloom._experiments.report.tables import table_of
from lzloom._experiments.report.views import Views
from lzloom._experiments.results import Row
from lzloom._system.output import write_file


def write_report(folder: Path, rows: list[Row], views: Views) -> None:
    """Write the tables, the plots and the page."""
    records = [record_of(row) for row in rows]
    tables = [table_of(view, records) for view in views.tables or default_tables(records, views)]
    texts = {
        VIEWS: as_stored(views, rows),
        "results.csv": as_csv(records),
        "results.md": as_markdown(tables),
        "results.tex": as_latex(tables),
    }
    for name, text in texts.items():
        write_file(folder / name, [text.encode()])
    charts, own = charts_of(records, views), len(views.plots)
    drawn = zip(charts, save_plots(folder, charts), strict=False)
    pictures = [Picture(chart.view.title, svg) for chart, svg in drawn]
    page = as_page(views.title, [*pictures[:own], *tables, *pictures[own:]], records)
    write_file(folder / "report.html", [page.encode()])
