"""The columns of the results: what they are called, and how they are derived and shown."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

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


NUMBERS = {
    "input_bytes": Column("Input (bytes)"),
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
    "repeat": Column("Rounds"),
    "threads": Column("Threads"),
    "query_length": Column("Query length (bytes)", _QUERY),
    "query_count": Column("Queries", _QUERY),
    "query_seed": Column("Seed", _QUERY),
}
_PER_QUERY = {"seconds": Column("Time per query (µs)", scale=1e6)}


def record_of(row: Row) -> Record:
    """Add the variables and the derived columns."""
    get, is_query = row.get, row.get("task") == "query"
    size = get("input_bytes")
    handled = min(size or 0, get("query_length") or 0) if is_query else size
    phrases = None if is_query and not get("index") else get("phrases")  # those of the whole file
    derived = {
        "ratio": _per(get("compressed_bytes"), size),
        "bits_per_byte": _per(get("compressed_bytes"), size, 8),
        "index_per_byte": _per(get("index_bytes"), size),
        "mb_per_second": _per(handled or None, get("seconds"), 1e-6),
        "decode_mb_per_second": _per(size or None, get("decode_seconds"), 1e-6),
        "ns_per_byte": _per(get("seconds"), handled, 1e9),
        "seconds_per_phrase": _per(get("seconds"), phrases),
        "memory_per_byte": _per(get("memory_bytes"), size),
    }
    return row | derived | {f"${name}": value for name, value in (get("variables") or {}).items()}


def _per(amount: float | None, unit: float | None, factor: float = 1) -> float | None:
    return amount * factor / unit if amount is not None and unit else None


def variables_in(records: list[Record]) -> list[str]:
    """The keys of the matrix variables."""
    names = (name for record in records for name in record.get("variables") or ())
    return [f"${name}" for name in dict.fromkeys(names)]


def column(key: str, records: list[Record]) -> Column:
    """How to show a column, a label or a variable of these records."""
    if key in _PER_QUERY and records and records[0].get("task") == "query":
        return _PER_QUERY[key]
    return NUMBERS.get(key) or Column(key.capitalize() if key in LABELS else key.lstrip("$"))


def label(record: Record, key: str) -> str:
    """A label or a variable's value, which is empty if the case has none."""
    return str(record.get(key) or "")


def number(record: Record, key: str, scale: float = 1) -> float | None:
    """A figure, or the number or size that a variable stands for."""
    value = record.get(key)
    if isinstance(value, str):
        value = _written(value)
    return value * scale if isinstance(value, int | float) and math.isfinite(value) else None


def _written(text: str) -> float | None:
    if (size := parse_size(text)) is not None:
        return size
    try:
        return float(text)
    except ValueError:
        return None


def shown(value: float) -> str:
    """A count in full, and a measurement to three significant digits or more."""
    if isinstance(value, int) or abs(value) >= 100 or not value:
        return f"{value:,.0f}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:.{2 - magnitude}f}"
