"""How far the times of one piece of work lie apart."""

from __future__ import annotations

from collections.abc import Sequence

TOLERANCE = 0.25
"""Rounds disagree if one takes longer than another by more than this share."""


def extremes(times: Sequence[float]) -> tuple[float, float]:
    """The least and the greatest, leaving out one at each end for every ten."""
    ordered, left_out = sorted(times), len(times) // 10
    return ordered[left_out], ordered[-1 - left_out]


def disagree(times: Sequence[float]) -> bool | None:
    """None if there is nothing to compare."""
    if len(times) < 2:
        return None
    least, greatest = extremes(times)
    return greatest > least * (1 + TOLERANCE)
