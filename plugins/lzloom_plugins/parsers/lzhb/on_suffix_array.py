"""The engine `suffix_array`: section 4.6 of the paper."""

from __future__ import annotations

from typing import Protocol

from lzloom.plugin import (
    Array,
    Compiled,
    HasLcpMinima,
    HasRanks,
    HasSuffixes,
    Job,
    allocate,
    built_in,
    out_of_line,
    prefetch,
)
from lzloom.toolkit import Minima
from lzloom_plugins.parsers.lzhb.heights import Choice, Heights
from lzloom_plugins.parsers.lzhb.memo import Memo
from lzloom_plugins.parsers.lzhb.segment_tree import SegmentTree

_AHEAD = 16
_SOON = 4
_FREQUENT = 128  # occurrences


class _Needs(HasSuffixes, HasRanks, HasLcpMinima, Protocol):
    """What this engine asks of the suffix array."""


class OnSuffixArray(Compiled):
    """Searches outward from the rank of the phrase, among the suffixes that start before it."""

    heights: Heights
    suffixes: Array
    ranks: Array
    lcp: Minima
    tree: SegmentTree
    memo: Memo
    sources: Array  # of one phrase

    def __init__(self, text: bytes, heights: Heights, job: Job) -> None:
        index: _Needs = built_in("suffix_array").create(text, job)
        self.lcp = index.lcp_minima()  # first: it takes the most space to build
        self.heights, self.suffixes, self.ranks = heights, index.suffixes(), index.ranks()
        self.tree = SegmentTree(len(text), self.ranks.dtype)
        self.memo = Memo(len(text), self.ranks.dtype)
        self.sources = allocate(_FREQUENT, "i8")

    def longest(self, start: int) -> tuple[int, int]:
        """The length of the longest allowed match, and a source for it."""
        rank = self.ranks[start]
        for coming in self.ranks[start + _SOON : start + 2 * _SOON]:  # where short phrases start
            prefetch(self.lcp.values, coming)
            prefetch(self.suffixes, coming)
        best, best_rank = 0, rank
        for step in range(-1, 2, 2):
            if 0 <= rank + step < len(self.ranks):
                best, best_rank = self._improve(rank, step, best, best_rank)
        return best, self.suffixes[best_rank]

    def _improve(self, rank: int, step: int, best: int, best_rank: int) -> tuple[int, int]:
        """Search one side. Of the suffixes that reach a length, the nearest shares the most."""
        size = len(self.ranks)
        end = size - 1 if step > 0 else 0
        most, passed, stride = self.lcp.values[max(rank, rank + step)], rank, 1
        while best < most:
            length = min(best + 1 + (stride >> 2), most)
            found = self.tree.seek(passed + step, step, end, length, 0, size)
            shared = 0
            if found >= 0:
                shared = min(most, self.lcp.minimum(min(passed, found) + 1, max(passed, found) + 1))
                usable = min(shared, self.tree.reach(found))
                if usable > best:
                    best, best_rank = usable, found
            if shared >= length:
                most, passed, stride = shared, found, 2 * stride
            else:
                most, stride = length - 1, 1
        return best, best_rank

    def choose(self, choice: Choice, lowest: int) -> None:
        """Search the ranks that match. The leftmost source is a good first guess at the lowest."""
        rank = self.ranks[choice.start]
        first = self.lcp.previous_below(rank + 1, choice.length)
        last = self.lcp.next_below(rank, choice.length) - 1
        if last - first < _FREQUENT:
            self._offer_each(choice, first, last, lowest)
            return
        since = self.memo.recall(first, choice)
        if not since:
            self._offer(choice, first, last, 0)
        if lowest:
            choice.weigh_heights()
            if choice.height:
                self._offer(choice, first, last, since)
        self.memo.keep(first, choice)

    def _offer_each(self, choice: Choice, first: int, last: int, lowest: int) -> None:
        """A few ranks are sifted without a branch, sooner than the tree could skip any."""
        sources, count, leftmost = self.sources, 0, choice.source
        for rank in range(first, last + 1):
            sources[count] = self.suffixes[rank]
            count += self.tree.may_be_best(rank, choice.length)
        for source in sources[:count]:
            leftmost = min(leftmost, source)
            if lowest:
                self.heights.expect(source)
        choice.begin(choice.start, choice.length, leftmost)
        if lowest:
            choice.weigh_heights()
            if choice.height:
                for source in sources[:count]:
                    choice.offer(source)

    @out_of_line
    def _offer(self, choice: Choice, rank: int, last: int, since: int) -> None:
        while True:
            rank = self.tree.seek(rank, 1, last, choice.length, since, choice.horizon())
            if rank < 0:
                break
            choice.offer(self.suffixes[rank])
            rank += 1

    def add(self, start: int, stop: int, period: int) -> None:
        """Enter the suffixes of a range, one stretch between blocked bytes at a time."""
        first = start
        while first < stop:
            blocked = self.heights.next_blocked(first, stop)
            if blocked < stop:
                for position in range(self.tree.open_from, first):
                    self.tree.close(self._rank(position), position, blocked - position)
                self.tree.open_from = blocked + 1
            for position in range(first, blocked):
                reach = blocked - position if blocked < stop else self.tree.size
                copied = _copied(position, start, stop, period)
                if reach > copied:
                    self.tree.insert(self._rank(position), position, reach, copied, first)
            first = blocked + 1

    def _rank(self, position: int) -> int:
        self.tree.expect(self.ranks[min(position + _AHEAD, len(self.ranks) - 1)])
        return self.ranks[position]

    def space(self) -> dict[str, int]:
        """The bytes that each part takes, beside those that the index has reported."""
        return {"segment tree": self.tree.nbytes, "earlier choices": self.memo.entries.nbytes}


def _copied(position: int, start: int, stop: int, period: int) -> int:
    """How many bytes from a position on also occur, no higher, in the source or a period back."""
    return start + period - position if position < start + max(period, 1) else stop - position
