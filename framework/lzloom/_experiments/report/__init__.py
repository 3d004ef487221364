"""The files that show an experiment's results."""

from __future__ import annotations

from pathlib import Path

from lzloom._experiments.report.views import Views
from lzloom._experiments.results import Row


def write_report(folder: Path, rows: list[Row], views: Views) -> None:
    """Write the tables, the plots and the page."""
