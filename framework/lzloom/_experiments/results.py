"""The rows of an experiment, and the files that keep them."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

from lzloom._container.descriptions import check_version
from lzloom._system.descriptors import folder_lock
from lzloom._system.errors import CorruptError, Error
from lzloom._system.output import write_file

VERSION = 1
PENDING = "pending"  # the status of a case that has not run
Row: TypeAlias = dict[str, Any]

FIGURES = (
    *("compressed_bytes", "index_bytes", "phrases", "max_height", "mean_height"),
    *("seconds", "memory_bytes", "decode_seconds", "decode_memory_bytes"),
    *("build_seconds", "build_memory_bytes"),
    *("cpu_seconds", "decode_cpu_seconds", "build_cpu_seconds"),
)
"""The numbers that a case may measure. The others are None."""

_ROUNDS = ("rounds", "decode_rounds", "build_rounds")
_MEASURED = (
    "status",
    "reason",
    *FIGURES,
    "verified",
    *_ROUNDS,
    "noisy",
    "phases",
    "space",
    "parts",
    "steps",
)
_FACTS = ("started", "versions", "machine", "stale")


def row_of(description: Row, outcome: Row) -> Row:
    """A whole row, from that of a case and from what happened."""
    row = {"version": VERSION} | description | dict.fromkeys(_MEASURED + _FACTS)
    return row | {key: value for key, value in outcome.items() if key not in description}


class Results:
    """A folder's rows. A row that the experiment no longer has moves to `superseded.jsonl`."""

    def __init__(self, folder: Path) -> None:
        self._current, self._superseded = folder / "results.jsonl", folder / "superseded.jsonl"
        self._older = read_rows(self._superseded)
        self._rows = read_rows(self._current)
        self._by_key = {row["key"]: row for row in self._older + self._rows}

    def earlier(self, key: str) -> Row | None:
        """The last row of this key."""
        return self._by_key.get(key)

    def add(self, row: Row) -> None:
        """Put a row on the disk."""
        self._rows.append(row)
        try:
            with self._current.open("ab") as file:
                file.write(_line(row))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._current)) from None

    def keep(self, rows: list[Row]) -> None:
        """Make these the current rows, in this order."""
        kept = set(map(_identity, rows))
        every = {_identity(row): row for row in self._older + self._rows}
        leaving = [row for identity, row in every.items() if identity not in kept]
        if leaving:  # first, so that no row is ever in neither file
            write_file(self._superseded, map(_line, every.values()))
        write_file(self._current, map(_line, rows))
        if leaving:
            write_file(self._superseded, map(_line, leaving))
        else:
            self._superseded.unlink(missing_ok=True)
        self._older, self._rows = leaving, list(rows)


def _identity(row: Row) -> tuple[str, str]:
    return row["key"], str(row.get("started"))


def _line(row: Row) -> bytes:
    return json.dumps(row).encode() + b"\n"


def read_rows(path: Path) -> list[Row]:
    """Those of a file, which may be missing."""
    try:
        *lines, unended = path.read_bytes().split(b"\n")
    except FileNotFoundError:
        return []
    rows = list(_parsed(path, lines))
    with contextlib.suppress(CorruptError):  # a run was stopped as it wrote this line
        rows += _parsed(path, [unended])
    return rows


def _parsed(path: Path, lines: Iterable[bytes]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        try:
            match json.loads(line) if line.strip() else None:
                case None:
                    continue
                case {"version": int(version), **rest} as row:
                    check_version(version, VERSION)
                    if isinstance(rest.get("key"), str) and isinstance(rest.get("status"), str):
                        yield checked_row(dict(row))
                        continue
            raise CorruptError("this is not a row of results")
        except (ValueError, RecursionError, CorruptError) as error:
            raise CorruptError(f"{path}:{number}: {error}") from None


def _is_figure(value: Any) -> bool:
    """The limits keep every quotient of two figures finite."""
    return type(value) in (int, float) and (value == 0 or 2**-64 < abs(value) < 2**64)


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_fact(value: object) -> bool:
    return value is None or _is_text(value) or _is_figure(value)


def _mapping_of(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(fits, value.values()))


_SHAPES: dict[str, Callable[[Any], bool]] = {
    **dict.fromkeys(FIGURES, _is_figure),
    **dict.fromkeys(("reason", "started"), _is_text),
    **dict.fromkeys(("phases", "space", "parts", "steps"), _mapping_of(_is_figure)),
    **dict.fromkeys(("versions", "machine"), _mapping_of(_is_fact)),
    **dict.fromkeys(_ROUNDS, lambda value: isinstance(value, list) and all(map(_is_figure, value))),
    **dict.fromkeys(("verified", "noisy", "stale"), lambda value: isinstance(value, bool)),
}


def checked_row(row: Row) -> Row:
    """Only what was measured is taken from a stored row. The experiment gives the rest."""
    for field, fits in _SHAPES.items():
        if row.get(field) is not None and not fits(row[field]):
            raise CorruptError(f"the field {field!r} holds what no run can have measured")
    return row


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out of it."""
    folder.mkdir(parents=True, exist_ok=True)
    with folder_lock(folder) as is_mine:
        if not is_mine:
            raise Error(f"another run is writing to {folder}")
        yield
