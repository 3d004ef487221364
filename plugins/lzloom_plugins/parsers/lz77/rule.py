"""From the longest match to a phrase."""

from __future__ import annotations

from lzloom.plugin import Compiled


class Rule(Compiled):
    """The options that every method applies in the same way."""

    classic: int
    min_length: int

    def __init__(self, classic: bool, min_length: int) -> None:
        self.classic, self.min_length = classic, min_length

    def phrase_length(self, match: int, left: int) -> int:
        """The length of the phrase with this match, where so many bytes are `left`."""
        return min(match + self.classic, left) if min(match, left) >= self.min_length else 1
