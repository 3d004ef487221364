"""A figure of a case as a view shows it: with its spread and marks, and relative to a baseline."""

from __future__ import annotations

import collections
import re
import string
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lzloom._experiments.report.columns import (
    QUOTIENTS,
    Record,
    column,
    is_measured,
    label,
    number,
    quotient,
    variables_in,
)
from lzloom._experiments.results import PENDING

STALE, NOISY = "\N{DAGGER}", "\N{DOUBLE DAGGER}"
_MEANINGS = {STALE: "Measured by another version of lzloom.", NOISY: "The timed rounds disagree."}
_ROUNDS = {f"{kind}seconds": f"{kind}rounds" for kind in ("", "decode_", "build_", "phase_")}


class Reading(NamedTuple):
    """In the unit of the column's heading. The rounds lie from `low` to `high`."""

    value: float
    low: float
    high: float
    marks: str = ""


def reading(record: Record, key: str) -> Reading | None:
    """It is relative if the record went through `with_baseline`."""
    value = number(record, key)
    if value is None:
        return None
    figures, marks = [value, *_spread(record, key)], marks_of(record, key)
    if "baseline" in record and is_measured(key):
        if not (unit := number(record["baseline"], key)):
            return None
        figures = [figure / unit for figure in figures]
        marks = joined([marks, marks_of(record["baseline"], key)])
    else:
        figures = [figure * column(key, [record]).scale for figure in figures]
    return Reading(figures[0], min(figures), max(figures), marks)


def _time_in(key: str) -> str | None:
    return next((part for part in QUOTIENTS.get(key, (key,))[:2] if "seconds" in part), None)


def _spread(record: Record, key: str) -> list[float]:
    """The column's value in the quickest and the slowest round."""
    time = _time_in(key) or ""
    rounds = record.get(_ROUNDS.get(time, ""))
    ends = [min(rounds), max(rounds)] if rounds else []
    figures = ends if key == time else [quotient(record | {time: end}, key) for end in ends]
    return [figure for figure in figures if figure]


def marks_of(record: Record, key: str) -> str:
    """Noise touches only times, and what is derived from them."""
    if not is_measured(key):
        return ""
    return STALE * bool(record.get("stale")) + NOISY * bool(record.get("noisy") and _time_in(key))


def joined(marks: Iterable[str]) -> str:
    """Each of the marks once."""
    return "".join(sorted(set("".join(marks))))


def notes_on(marks: Iterable[str]) -> list[str]:
    """What the marks mean."""
    return [f"{mark} {_MEANINGS[mark]}" for mark in joined(marks)]


def heading_of(key: str, records: list[Record], baseline: str | None) -> str:
    """A relative figure has no unit."""
    heading = column(key, records).heading
    if baseline is None or not is_measured(key):
        return heading
    name = "Decoding speed" if key == "decode_mb_per_second" else heading.partition(" (")[0]
    return f"{name}, relative"


def names_for(pipeline: str, variables: Mapping[str, str]) -> list[str]:
    """A label, and the same without the values that were added to tell its cases apart."""
    stem, _, added = pipeline.rpartition(" (")
    is_added = stem and any(added.startswith(f"{n}={value}") for n, value in variables.items())
    return [pipeline, stem] if is_added else [pipeline]


def is_named(baseline: str, pipeline: str, variables: Mapping[str, str]) -> bool:
    """Whether `baseline`, which may have variables in it, stands for this case's pipeline."""
    filled = string.Template(baseline).safe_substitute(variables)
    return baseline == pipeline or filled in names_for(pipeline, variables)


def baseline_in_words(baseline: str) -> str:
    """Without the `$` of variables."""
    return re.sub(r"\$\{(\w+)\}|\$(?=[A-Za-z_])", r"\1", baseline)


def with_baseline(records: list[Record], baseline: str | None) -> list[Record]:
    """Give each case the baseline's case on its input, or an empty one if there is none.

    Where the baseline has several, it is the one whose variables have the same values.
    """
    if baseline is None:
        return records
    by_input = collections.defaultdict(list)
    for record in records:
        if is_named(baseline, label(record, "pipeline"), record.get("variables") or {}):
            by_input[record.get("input")].append(record)
    varied = [
        key
        for key in variables_in(records)
        if any(len({case.get(key) for case in cases}) > 1 for cases in by_input.values())
    ]

    def place(record: Record) -> tuple[object, ...]:
        return tuple(record.get(key) for key in ("input", *varied))

    found = {place(case): case for cases in by_input.values() for case in cases}
    return [record | {"baseline": found.get(place(record), {})} for record in records]


def lacks_baseline(record: Record, keys: Iterable[str]) -> bool:
    """Whether it has a figure that cannot be made relative."""
    return any(number(record, key) is not None and not reading(record, key) for key in keys)


def notes_on_gaps(records: list[Record], keys: list[str]) -> list[str]:
    """What has not run yet, and where the baseline gives nothing to compare with."""
    notes = []
    if pending := sum(record["status"] == PENDING for record in records):
        notes.append(f"Not measured yet: {pending:,} of {count_of(len(records), 'case')}.")
    causes: dict[str, dict[str, None]] = {}
    for record in records:
        if lacks_baseline(record, keys):
            status = record["baseline"].get("status")
            cause = {None: "has no matching case", "ok": "has zero or no value"}.get(status)
            cause = cause or ("is not measured yet" if status == PENDING else "failed")
            causes.setdefault(cause, {})[label(record, "input")] = None
    return notes + [f"The baseline {cause} on {listed(on)}." for cause, on in causes.items()]


def count_of(amount: int, noun: str) -> str:
    """Such as `1 case` or `2 cases`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(names: Iterable[str], most: int = 4) -> str:
    """The first few, and how many more there are."""
    every = list(names)
    return "; ".join(every[:most]) + (f" and {len(every) - most:,} more" if every[most:] else "")
