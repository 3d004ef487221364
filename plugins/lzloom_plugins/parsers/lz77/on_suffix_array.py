"""LZ77 from the suffix array.

Of the suffixes that start earlier, the nearest above and below in sorted order share the most with
this one (Crochemore and Ilie, "Computing Longest Previous Factor in Linear Time and Applications").
They are looked up only where a phrase starts.
"""

from __future__ import annotations

import functools
from typing import Any

from lzloom.plugin import Array, Compiled, kernel, prefetch
from lzloom_plugins.indexes.suffix_array import Extensions
from lzloom_plugins.shared.copy_batches import Matches, matches
from lzloom_plugins.shared.minima import Minima
from lzloom_plugins.shared.words import common_prefix

NEEDS = ("ranks", "suffix_minima", "lce")


def factorize(index: Any, classic: bool, overlap: bool) -> Matches:
    """The lengths and sources of the phrases."""
    finder = _Overlapping(index) if overlap else _Disjoint(index)
    return matches(len(index.text), functools.partial(greedy_phrases, finder, classic))


class _Overlapping(Compiled):
    text: Array
    ranks: Array
    suffixes: Minima

    def __init__(self, index: Any) -> None:
        self.text, self.ranks, self.suffixes = index.text, index.ranks(), index.suffix_minima()

    def longest(self, start: int) -> tuple[int, int]:
        """The length and source of the longest earlier match."""
        rank = self.ranks[start]
        prefetch(self.ranks, start + 64)
        above = self.earlier(self.suffixes.previous_below(rank, start))
        prefetch(self.text, above)
        below = self.earlier(self.suffixes.next_below(rank, start))
        prefetch(self.text, below)
        upper = common_prefix(self.text, above, start) if above >= 0 else 0
        lower = common_prefix(self.text, below, start) if below >= 0 else 0
        return (upper, above) if upper >= lower else (lower, below)

    def earlier(self, rank: int) -> int:
        """The suffix of a rank that a search found, or -1 if it found none."""
        return self.suffixes.values[rank] if 0 <= rank < len(self.text) else -1


class _Disjoint(_Overlapping):
    """While a match would overlap its phrase, try the next suffix that starts earlier still.

    Such a source is nearer than its match is long, so there are fewer tries than the phrase has
    bytes.
    """

    extensions: Extensions

    def __init__(self, index: Any) -> None:
        self.extensions = index.lce()
        super().__init__(index)

    def longest(self, start: int) -> tuple[int, int]:
        best = best_source = 0
        for upward in (True, False):
            rank, source = self.ranks[start], start
            while True:
                if upward:
                    rank = self.suffixes.previous_below(rank, source)
                else:
                    rank = self.suffixes.next_below(rank, source)
                source = self.earlier(rank)
                shared = self.extensions.length(source, start) if source >= 0 else 0
                if min(shared, start - source) > best:
                    best, best_source = min(shared, start - source), source
                if shared <= start - source:
                    break
        return best, best_source


@kernel
def greedy_phrases(finder: Any, classic: bool, start: int, lengths: Array, sources: Array) -> int:
    """Fill a batch from `finder.longest`, and return the number of phrases."""
    count = 0
    while count < len(lengths) and start < len(finder.text):
        length, sources[count] = finder.longest(start)
        lengths[count] = min(max(1, length + classic), len(finder.text) - start)
        count, start = count + 1, start + lengths[count]
    return count
