"""The columns of the results: what they are called, and how they are derived and shown."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

from lzloom._experiments.report.steps import STEPS, mean_steps
from lzloom._experiments.results import Row
from lzloom._spec.sizes import parse_size

Record: TypeAlias = dict[str, Any]
"""A row with the derived columns, and with each matrix variable under `$name`."""

LABELS = ("input", "pipeline", "index")
_ALL, _CODED, _QUERY = ("compress", "factorize", "query"), ("compress", "query"), ("query",)
_MIB = 2**-20


class Column(NamedTuple):
    """A numeric column. Tables and plots show it times `scale`, in the unit of its heading."""

    heading: str
    tasks: tuple[str, ...] = _ALL
    scale: float = 1
    more_is_better: bool = False
    is_setting: bool = False  # given and not measured, so never relative and never the best


def _setting(heading: str, tasks: tuple[str, ...] = _ALL) -> Column:
    return Column(heading, tasks, is_setting=True)


NUMBERS = {
    "input_bytes": _setting("Input (bytes)"),
    "compressed_bytes": Column("Compressed (bytes)", _CODED),
    "ratio": Column("Compressed / input", _CODED),
    "bits_per_byte": Column("Bits per byte", _CODED),
    "index_bytes": Column("Index (bytes)", _QUERY),
    "index_per_byte": Column("Index / input", _QUERY),
    "phrases": Column("Phrases"),
    "max_height": Column("Largest height", ("factorize",)),
    "mean_height": Column("Mean height", ("factorize",)),
    "seconds": Column("Time (s)"),
    "mb_per_second": Column("Speed (MB/s)", more_is_better=True),
    "ns_per_byte": Column("Time per byte (ns)"),
    "seconds_per_phrase": Column("Time per phrase (ns)", scale=1e9),
    "memory_bytes": Column("Memory (MiB)", scale=_MIB),
    "memory_per_byte": Column("Memory / input"),
    "decode_seconds": Column("Decoding time (s)", ("compress",)),
    "decode_mb_per_second": Column("Decoding (MB/s)", ("compress",), more_is_better=True),
    "decode_memory_bytes": Column("Decoding memory (MiB)", ("compress",), _MIB),
    "build_seconds": Column("Build time (s)", _QUERY),
    "build_memory_bytes": Column("Build memory (MiB)", _QUERY, _MIB),
    "repeat": _setting("Rounds"),
    "threads": _setting("Threads"),
    "query_length": _setting("Query length (bytes)", _QUERY),
    "query_count": _setting("Queries", _QUERY),
    "query_seed": _setting("Seed", _QUERY),
    "cpu_seconds": Column("CPU time (s)"),
    "decode_cpu_seconds": Column("Decoding CPU time (s)", ("compress",)),
    "build_cpu_seconds": Column("Build CPU time (s)", _QUERY),
    "space_bytes": Column("Space (bytes)"),
    "space_per_byte": Column("Space / input"),
    "mean_steps": Column("Mean steps", _QUERY),
}
_OF_STEPS = {
    STEPS: _setting("Steps"),
    "share": _setting("Share of the queries"),
    "cumulative_share": _setting("Cumulative share of the queries"),
}
_PER_QUERY = {
    "seconds": Column("Time per query (µs)", scale=1e6),
    "cpu_seconds": Column("CPU time per query (µs)", scale=1e6),
}
_PHASES = {"phase_seconds": Column("Time (s)")}  # for queries, the building and all of them
STACKS = {"space": "space_bytes", "parts": "compressed_bytes", "phases": "phase_seconds"}
"""The fields that have a figure for each part, with the column of the whole."""

QUOTIENTS = {
    "ratio": ("compressed_bytes", "input_bytes", 1),
    "bits_per_byte": ("compressed_bytes", "input_bytes", 8),
    "index_per_byte": ("index_bytes", "input_bytes", 1),
    "mb_per_second": ("handled_bytes", "seconds", 1e-6),
    "decode_mb_per_second": ("handled_bytes", "decode_seconds", 1e-6),
    "ns_per_byte": ("seconds", "handled_bytes", 1e9),
    "seconds_per_phrase": ("seconds", "handled_phrases", 1),
    "memory_per_byte": ("memory_bytes", "input_bytes", 1),
    "space_per_byte": ("space_bytes", "input_bytes", 1),
}
"""The derived columns: dividend, divisor and factor."""


def record_of(row: Row) -> Record:
    """Add the variables and the derived columns."""
    get, is_query = row.get, row.get("task") == "query"
    size = get("input_bytes")
    record = row | {
        "handled_bytes": (min(size or 0, get("query_length") or 0) if is_query else size) or None,
        # Without an index, a query's row has the phrases of the whole file.
        "handled_phrases": None if is_query and not get("index") else get("phrases"),
        "space_bytes": sum(row["space"].values()) if get("space") else None,
        "mean_steps": mean_steps(row),
        STEPS: 0 if get("steps") else None,  # it has a place on that axis
        "phase_seconds": sum(row["phases"].values()) if get("phases") else None,
        "phase_rounds": None if is_query else get("rounds"),
    }
    variables = {f"${name}": value for name, value in (get("variables") or {}).items()}
    return record | {key: quotient(record, key) for key in QUOTIENTS} | variables


def quotient(record: Record, key: str) -> float | None:
    """Work out a derived column."""
    dividend, divisor, factor = QUOTIENTS[key]
    amount, unit = record.get(dividend), record.get(divisor)
    return amount * factor / unit if amount is not None and unit else None


def is_measured(key: str) -> bool:
    """Whether it is a column of figures, and no label, variable or setting."""
    return not column(key, []).is_setting


def variables_in(records: list[Record]) -> list[str]:
    """The keys of the matrix variables."""
    names = (name for record in records for name in record.get("variables") or ())
    return [f"${name}" for name in dict.fromkeys(names)]


def column(key: str, records: list[Record]) -> Column:
    """How to show a column, a label or a variable of these records."""
    if key in _PER_QUERY and records and records[0].get("task") == "query":
        return _PER_QUERY[key]
    known = NUMBERS.get(key) or _PHASES.get(key) or _OF_STEPS.get(key)
    words = in_words(key)  # a short name such as `n` is a symbol, whose case matters
    return known or _setting(words.capitalize() if len(words) > 2 and words.islower() else words)


def in_words(key: str) -> str:
    """The name of a column or a variable."""
    return key.lstrip("$").replace("_", " ")


def label(record: Record, key: str) -> str:
    """A label or a variable's value, which is empty if the case has none."""
    text = str(record.get(key) or "")
    return "none" if key[0] == "$" and text == "null" else text


def number(record: Record, key: str, scale: float = 1) -> float | None:
    """A figure, or the number or size that a variable stands for."""
    value = record.get(key)
    if isinstance(value, str):
        value = written_number(value)
    return value * scale if isinstance(value, int | float) and math.isfinite(value) else None


def written_number(text: str) -> float | None:
    """What a number or a size such as `4KiB` stands for."""
    if (size := parse_size(text)) is not None:
        return size
    try:
        return float(text) if abs(float(text)) < 1e100 else None
    except ValueError:
        return None


def shown(value: float, is_relative: bool = False) -> str:
    """A count in full, and a measurement to three significant digits or more."""
    if is_relative and 0.1 <= value < 10:
        return f"{value:.3f}"
    if isinstance(value, int) or abs(value) >= 100 or not value:
        return f"{value:,.0f}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:.{2 - magnitude}f}"
