"""The steps that an index has counted for its queries, as a distribution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

STEPS, SHARES = "step_count", ("share", "cumulative_share")
"""The keys of x and y in a plot that has a point for each number of steps."""


def _tally(row: dict[str, Any]) -> list[tuple[int, float]]:
    counts = row.get("steps") or {}
    return sorted((int(steps), n) for steps, n in counts.items() if n and _is_count(steps))


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 20


def mean_steps(row: dict[str, Any]) -> float | None:
    """Over the queries of a case, or None if its index counts none."""
    tally = _tally(row)
    total = sum(count for _, count in tally)
    return sum(steps * count for steps, count in tally) / total if total else None


def by_steps(record: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The case once for each number of steps, with the shares of its queries."""
    tally = _tally(record)
    total, so_far = sum(count for _, count in tally), 0.0
    for steps, count in tally if total else ():
        so_far += count
        yield record | {STEPS: steps, "share": count / total, "cumulative_share": so_far / total}
