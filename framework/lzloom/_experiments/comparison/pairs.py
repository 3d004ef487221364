"""Finds the rows of two runs that are about the same case."""

from __future__ import annotations

import collections
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import NamedTuple

from lzloom._experiments.results import Row, read_rows
from lzloom._system.errors import CorruptError, Error


class Matched(NamedTuple):
    """The pairs are in the order of the second run."""

    pairs: list[tuple[Row, Row]]
    only_old: list[Row]
    only_new: list[Row]


def rows_in(place: Path) -> list[Row]:
    """Of a run's folder, or of a file of rows. A case that is there twice has its last row."""
    path = place / "results.jsonl" if place.is_dir() else place
    if not path.exists():
        lack = "has no results.jsonl" if place.is_dir() else "does not exist"
        raise Error(f"{place} {lack}: name a folder that `lzloom run -o` has written")
    rows = read_rows(path)
    if not rows:
        raise Error(f"{path} holds no results")
    for row in rows:
        variables = row.get("variables")
        values = variables.values() if isinstance(variables, dict) else [None]
        if not all(isinstance(v, str) for v in (row.get("input"), row.get("pipeline"), *values)):
            raise CorruptError(f"{path}: the row with the key {row['key']!r} lacks its labels")
    return list({_both(row): row for row in rows}.values())


def matched(old: list[Row], new: list[Row]) -> Matched:
    """By key, and else by labels, since a change to a plugin or an input changes the key."""
    partners: dict[int, Row] = {}
    left = old
    identities: tuple[Callable[[Row], Hashable], ...] = (_both, _key, _labels)
    for identity in identities:
        free = collections.defaultdict(list)
        for row in left:
            free[identity(row)].append(row)
        for number, row in enumerate(new):
            if number not in partners and free[identity(row)]:
                partners[number] = free[identity(row)].pop()
        taken = set(map(id, partners.values()))
        left = [row for row in left if id(row) not in taken]
    pairs = [(partners[number], new[number]) for number in sorted(partners)]
    return Matched(pairs, left, [row for number, row in enumerate(new) if number not in partners])


def _key(row: Row) -> Hashable:
    return row["key"]


def _labels(row: Row) -> Hashable:
    return str(row.get("task")), row["input"], row["pipeline"], frozenset(row["variables"].items())


def _both(row: Row) -> Hashable:
    return _key(row), _labels(row)
