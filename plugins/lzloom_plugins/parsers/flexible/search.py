"""The loop that both parsers run, on a trie and on an index.

A phrase may stop anywhere up to the reach of its start. The positions up to the reach of the phrase
before have lost against this start already, and cannot win now. So each position is a candidate
once, and the paper's memoization is not needed.
"""

from __future__ import annotations

from lzloom.plugin import Array, kernel, out_of_line
from lzloom_plugins.parsers.flexible.method import Method


class Search(Method):
    """A subclass keeps the dictionary, and defines the methods from `_longest` on."""

    adaptive: int  # whether the references start where the phrases do, or where LZ78's do
    searched: int  # the last position that has been a candidate
    needed: int  # the next phrase needs the LZ78 phrases up to here
    covered: int  # where the next LZ78 phrase starts

    def __init__(self, size: int, adaptive: bool) -> None:
        super().__init__(size)
        self.adaptive = adaptive
        self.searched = self.needed = 0
        self.covered = size if adaptive else 0

    @kernel
    def run(self, lengths: Array, references: Array, literals: Array, limit: int) -> int:
        count = 0
        while count < len(lengths) and self.start < limit and self._has_room():
            is_lz78 = self.covered < self.needed
            start = self.covered if is_lz78 else self.start
            reference, reach, is_new = self._greedy(start)
            if is_lz78:
                self.covered = reach
            else:
                stop = self.size
                if reach < self.size:
                    stop, next_reach = self._choose(reach)
                    self.searched, self.needed = reach, min(next_reach, self.size)
                lengths[count], literals[count] = stop - start, self._byte(stop - 1)
                references[count] = self.references.ancestor(reference, reach - stop)
                self.references.settle(stop)
                self.start, count = stop, count + 1
            if (is_lz78 or self.adaptive) and is_new and reach < self.size:
                self.references.add(reference, reach)
                self._add(start, reach, reference, self.references.count)
        return count

    def _compare(self, last: int) -> tuple[int, int]:
        """The candidate up to `last` with the greatest reach (of several, the last), and that."""
        best, best_reach, candidate = last, 0, last
        while candidate > self.searched and best_reach <= self.size:
            reach = self._greedy(candidate)[1]
            if reach > best_reach:
                best, best_reach = candidate, reach
            candidate = self._rival(candidate, min(best_reach, self.size))
        return best, best_reach

    @out_of_line
    def _greedy(self, start: int) -> tuple[int, int, bool]:
        """The longest usable reference, the reach, and whether that phrase is no reference yet."""
        longest, stop = self._longest(start)
        reference = longest
        while not self.references.is_usable(reference, start):
            reference, stop = self.references.ancestor(reference, 1), stop - 1
        return reference, stop + 1, reference == longest

    def _choose(self, last: int) -> tuple[int, int]:
        """What `_compare` returns, by a shorter way if there is one."""
        return self._compare(last)

    def _longest(self, start: int) -> tuple[int, int]:
        """The longest reference that the text has at `start`, usable or not, and where it stops."""
        raise NotImplementedError

    def _rival(self, candidate: int, stop: int) -> int:
        """The last earlier candidate whose text up to `stop` may be a reference, or `searched`."""
        raise NotImplementedError

    def _add(self, start: int, stop: int, parent: int, reference: int) -> None:
        raise NotImplementedError

    def _byte(self, position: int) -> int:
        raise NotImplementedError

    def _has_room(self) -> bool:
        """Whether a reference can be added."""
        raise NotImplementedError
