"""`figures`: the plots of a report, for the user to restyle."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lzloom._experiments.report.columns import NUMBERS, is_measured, record_of
from lzloom._experiments.report.defaults import charts_of
from lzloom._experiments.report.stored import read_stored
from lzloom._experiments.report.views import Views
from lzloom._experiments.results import Row, checked_row, read_rows
from lzloom._system.errors import CorruptError, Error

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures(results: str | os.PathLike[str] | Iterable[Mapping[str, Any]]) -> dict[str, Figure]:
    """Return the plots of an experiment's report as matplotlib figures, by their titles.

    `results` is the folder that `run` wrote, or the `results.jsonl` in it. It may also be the rows
    that `run` returned, which give only the default plots. Nothing is measured or written.
    """
    if isinstance(results, str | os.PathLike):
        views, rows = _from_disk(Path(results))
    else:
        views, rows = Views(""), _rows(results, "the rows")
    from lzloom._experiments.report.drawing.figure import draw  # noqa: PLC0415 - slow

    found: dict[str, Figure] = {}
    for chart in charts_of([record_of(row) for row in rows], views):
        title = chart.view.title
        names = [title, *(f"{title} ({count})" for count in range(2, len(found) + 2))]
        found[next(name for name in names if name not in found)] = draw(chart).figure
    return found


def _from_disk(path: Path) -> tuple[Views, list[Row]]:
    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    file = path / "results.jsonl" if path.is_dir() else path
    rows = _rows(read_rows(file), str(file))
    views, waiting = read_stored(file.parent) if file.name == "results.jsonl" else (Views(""), [])
    known = {row.get("key") for row in rows}
    rows += [row for row in _rows(waiting, str(file.parent)) if str(row.get("key")) not in known]
    if not rows:
        raise Error(f"{path} holds no results: expected a folder that `lzloom run` has written")
    return views, rows


def _rows(items: Iterable[object], source: str) -> list[Row]:
    rows = []
    for number, item in enumerate(items, 1):
        try:
            if not isinstance(item, Mapping) or not _is_described(item):
                raise CorruptError("this is not a row of results")
            rows.append(checked_row(dict(item)))
        except CorruptError as error:
            raise CorruptError(f"{source}, row {number}: {error}") from None
    return rows


def _is_described(row: Mapping[str, Any]) -> bool:
    """A run takes these fields from its experiment, so it does not check the stored ones."""
    variables = row.get("variables") or {}
    if not isinstance(variables, dict) or "baseline" in row:
        return False
    texts = [row.get(key) for key in ("input", "pipeline", "status")]
    texts += [*(row.get(key) or "" for key in ("spec", "index")), *variables, *variables.values()]
    counts = [row[key] for key in NUMBERS if not is_measured(key) and row.get(key) is not None]
    return (
        all(isinstance(text, str) for text in texts)
        and all(isinstance(count, int) and 0 <= count < 10**30 for count in counts)
        and row.get("task") in (None, "compress", "factorize", "query")
    )
