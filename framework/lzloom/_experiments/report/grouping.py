"""Sorts cases into the rows, series and panels of a view."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from lzloom._experiments.report.columns import LABELS, Record, label, variables_in


def telling_apart(records: list[Record], keys: Sequence[str]) -> list[str]:
    """The labels and variables to add to `keys`, so that no two cases agree in all of them."""

    def groups(*more: str) -> int:
        return len({tuple(record.get(key) for key in (*keys, *more)) for record in records})

    added: list[str] = []
    candidates = [*LABELS, *variables_in(records)]
    while (count := groups(*added)) < len(records):
        best = max(candidates, key=lambda key: groups(*added, key))
        if groups(*added, best) == count:
            break
        added.append(best)
    return sorted(added, key=candidates.index)


def name_of(record: Record, keys: Sequence[str]) -> str:
    """What a case has under these keys, as in `lzss, threads=2`."""
    parts = ((key, label(record, key)) for key in keys)
    return ", ".join(f"{key[1:]}={v}" if key[0] == "$" else v for key, v in parts if v)


def without(
    records: list[Record], keys: Iterable[str | None], labels: Sequence[str] = LABELS
) -> list[Record]:
    """Take the variables among `keys` out of the labels, since the view shows them elsewhere.

    `lzss: {window: 1KiB}` and `lzss: {window: 2KiB}` both become `lzss: {window: $w}`, so that one
    line can join them.
    """
    for key in keys:
        if key and key[0] == "$":
            for place in labels:
                general = _general(records, key, place)
                records = [
                    r | {place: general.get((label(r, place), label(r, key)), r.get(place))}
                    for r in records
                ]
    return records


def _general(records: list[Record], key: str, place: str) -> dict[tuple[str, str], str]:
    """For each label and value, a pattern that gives an existing label with every value."""
    pairs = {(label(record, place), record[key]) for record in records if record.get(key)}
    values, general = {value for _, value in pairs}, {}
    for text, value in pairs if len(values) > 1 else ():
        starts = [found.start() for found in re.finditer(re.escape(value), text)]
        cuts = [text.split(value), *([text[:at], text[at + len(value) :]] for at in starts)]
        for parts in cuts if starts else ():
            if all((other.join(parts), other) in pairs for other in values):
                general[text, value] = _tidy(key.join(parts), key)
                break
    return general


def _tidy(pattern: str, key: str) -> str:
    setting = f"{key[1:]}={key}"
    for around, left in ((" ({})", ""), ("({}, ", "("), (", {})", ")"), (", {},", ",")):
        pattern = pattern.replace(around.format(setting), left)
    return pattern
