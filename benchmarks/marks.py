"""Reads the marks of marks.yaml off the rows of an experiment."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

import yaml

Row = dict[str, Any]
TABLE: dict[str, list[Row]] = yaml.safe_load(Path(__file__).with_name("marks.yaml").read_text())
_SETTINGS = ("of", "inputs", "over", "across", "beyond", "total", "sha256")
_MIB = 1 << 20


class Mark(NamedTuple):
    """A figure and the bound that it should keep. Without a figure, the note says why."""

    what: str
    figure: float | None
    bound: float
    is_upper: bool = True
    note: str = ""

    @property
    def margin(self) -> float:
        """How many times better than the bound it is. Below 1, the mark is missed."""
        if self.figure is None:
            return math.inf
        good, bad = (self.bound, self.figure) if self.is_upper else (self.figure, self.bound)
        return good / bad if bad > 0 else math.inf


class _Sum:
    """Some rows as one."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows

    def __getattr__(self, field: str) -> float:
        values = [row[field] for row in self.rows]
        if None in values:
            raise _Unmeasured(f"this system does not tell {field}")
        return sum(values)


class _Unmeasured(Exception):
    pass


_AT_LEAST: dict[str, Callable[[_Sum], float]] = {
    "speed": lambda r: r.input_bytes / r.seconds,
    "decoding speed": lambda r: r.input_bytes / r.decode_seconds,
    "MB/s": lambda r: r.input_bytes / r.seconds / 1e6,
}
_MEASURES: dict[str, Callable[[_Sum], float]] = _AT_LEAST | {
    "size": lambda r: r.compressed_bytes,
    "bytes": lambda r: r.compressed_bytes,
    "bits a byte": lambda r: 8 * r.compressed_bytes / r.input_bytes,
    "percent added": lambda r: 100 * (r.compressed_bytes / r.input_bytes - 1),
    "time": lambda r: r.seconds,
    "decoding time": lambda r: r.decode_seconds,
    "time a phrase": lambda r: r.seconds / r.phrases,
    "memory": lambda r: max(1, r.memory_bytes),
    "MiB": lambda r: r.memory_bytes / _MIB,
    "MiB to decode": lambda r: r.decode_memory_bytes / _MIB,
    "MiB either way": lambda r: max(r.memory_bytes, r.decode_memory_bytes) / _MIB,
    "extra bytes a byte": lambda r: r.memory_bytes / r.input_bytes,
    "index bytes": lambda r: r.index_bytes,
    "index bytes a byte": lambda r: r.index_bytes / r.input_bytes,
    "bytes a byte to build": lambda r: r.build_memory_bytes / r.input_bytes,
    "bytes a byte to build beyond 4 indexes": lambda r: (  # with the text, which is mapped
        1 + (r.build_memory_bytes - 4 * r.index_bytes) / r.input_bytes
    ),
}


def marks_of(group: str, rows: list[Row]) -> Iterator[Mark]:
    """Every mark of an experiment, also where its cases are missing."""
    for entry in TABLE[group]:
        inputs = _listed(entry["inputs"])
        pipelines = entry.get("of") or list(dict.fromkeys(row["pipeline"] for row in rows)) or "all"
        for pipeline in _listed(pipelines):
            for names in [inputs] if "total" in entry else [[name] for name in inputs]:
                for measure in (key for key in entry if key not in _SETTINGS):
                    yield _mark(entry, rows, pipeline, names, measure)


def _mark(entry: Row, rows: list[Row], pipeline: str, inputs: list[str], measure: str) -> Mark:
    if entry.get("total") == "worst":
        each = {
            name: _mark(entry | {"total": None}, rows, pipeline, [name], measure) for name in inputs
        }
        worst = min(each.values(), key=lambda mark: (mark.figure is not None, mark.margin))
        return worst._replace(what=f"{worst.what} (the worst of {len(inputs)} inputs)")
    where = inputs[0] if len(inputs) == 1 else f"{len(inputs)} inputs"
    what = f"`{pipeline}` on {where}: {measure}"
    mark = Mark(what, None, entry[measure], measure not in _AT_LEAST)
    variable, value = entry.get("across", entry.get("beyond")), _MEASURES[measure]
    try:
        used = [_cases(rows, pipeline, inputs, -1)]
        if "sha256" in entry and not _digest(used[0]).startswith(entry["sha256"]):
            raise _Unmeasured("the bound is for other data")
        figure = value(used[0])
        if "over" in entry or variable:
            used.append(_cases(rows, entry.get("over", pipeline), inputs, 0 if variable else -1))
            figure = figure - value(used[1]) if "beyond" in entry else figure / value(used[1])
    except _Unmeasured as reason:
        over = f" over that of {entry['over']}" if "over" in entry else ""
        return mark._replace(what=what + over, note=str(reason))
    if variable:
        last, first = (_setting(cases.rows[0], variable) for cases in used)
        what += f" at {variable}={last} {'less' if 'beyond' in entry else 'over'} that at {first}"
    elif "over" in entry:
        what += f" over that of {entry['over']}"
    is_timed = "time" in measure or not mark.is_upper
    is_noisy = is_timed and any(row.get("noisy") for cases in used for row in cases.rows)
    return mark._replace(what=what, figure=figure, note="noisy" * is_noisy)


def _cases(rows: list[Row], pipeline: str, inputs: list[str], position: int) -> _Sum:
    """A row for each input: the one at that position, where a variable gives several."""
    chosen = []
    for pattern in inputs:
        found: dict[str, list[Row]] = {}
        for row in rows:
            name = row["input"].partition(" (")[0]  # without the prefix
            if row["pipeline"] == pipeline and fnmatchcase(name, pattern):
                found.setdefault(name, []).append(row)
        if not found:
            raise _Unmeasured(f"there is no case of {pipeline} on {pattern}")
        chosen += [cases[position] for cases in found.values()]
    if any(row["status"] != "ok" for row in chosen):
        raise _Unmeasured(f"a case of {pipeline} failed")
    return _Sum(chosen)


def _digest(cases: _Sum) -> str:
    """That of a single file, or else that of their sorted digests."""
    digests = sorted(row["input_sha256"] for row in cases.rows)
    return (
        digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
    )


def _setting(row: Row, variable: str) -> object:
    return row["variables"].get(variable) or row[variable]


def _listed(value: str | list[str]) -> list[str]:
    return value if isinstance(value, list) else [value]
