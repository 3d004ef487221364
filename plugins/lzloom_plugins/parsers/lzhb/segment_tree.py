"""A segment tree over the suffixes in sorted order, which finds those that may be sources."""

from __future__ import annotations

import numpy as np

from lzloom.plugin import Array, Compiled, allocate, out_of_line, prefetch

_BITS = 4
_LAST = (1 << _BITS) - 1  # the last place among siblings
_REACH, _COPIED, _FIRST, _LATEST = range(4)
_LEAF, _NODE = 2, 4  # fields


class SegmentTree(Compiled):
    """A leaf holds two lengths for its suffix, and each node sums up 16 children.

    The *reach* is the distance to the next blocked byte. While there is none the suffix is *open*,
    and its reach is the length of the text. Its first `copied` bytes also occur further left, and
    no higher, so it is the best source only for a phrase that is longer than that.

    A node holds the greatest reach of the closed suffixes, the least `copied`, and one more than
    the first position and than the start of the latest *stretch*: a part of a phrase without
    blocked bytes. So no update has to look at a node's children.
    """

    size: int
    leaves: Array
    nodes: Array
    offsets: Array  # by level: its first node. The leaves are level 0.
    open_from: int  # the position after the last blocked byte

    def __init__(self, size: int, dtype: np.dtype) -> None:
        counts = [(size | _LAST) + 1]
        while counts[-1] > _LAST + 1:
            counts.append((counts[-1] >> _BITS | _LAST) + 1)
        self.size, self.open_from = size, 0
        self.leaves = allocate(_LEAF * counts[0], dtype)
        self.nodes = allocate(_NODE * sum(counts[1:]), dtype)
        self.offsets = np.cumsum([0, 0, *counts[1:]])[:-1]

    def reach(self, rank: int) -> int:
        """The reach of a suffix, or 0 if it is not in the tree."""
        return self.leaves[_LEAF * rank + _REACH]

    def may_be_best(self, rank: int, length: int) -> bool:
        """Whether a suffix reaches a length, and is no mere copy for that long."""
        return (self.reach(rank) >= length) & (self.leaves[_LEAF * rank + _COPIED] < length)

    def expect(self, rank: int) -> None:
        """Start to fetch what an update of this suffix reads first."""
        prefetch(self.leaves, _LEAF * rank)
        prefetch(self.nodes, _NODE * (rank >> _BITS))

    def insert(self, rank: int, position: int, reach: int, copied: int, stretch: int) -> None:
        """Enter a suffix. New ones come from left to right; `stretch` is where theirs starts."""
        self.leaves[_LEAF * rank + _REACH], self.leaves[_LEAF * rank + _COPIED] = reach, copied
        nodes, closed_reach = self.nodes, reach if reach < self.size else 0
        for level in range(1, len(self.offsets)):
            node = _NODE * (self.offsets[level] + (rank >> _BITS * level))
            if not nodes[node + _FIRST]:
                nodes[node + _FIRST], nodes[node + _COPIED] = position + 1, copied
            elif (
                nodes[node + _LATEST] > stretch
                and nodes[node + _COPIED] <= copied
                and nodes[node + _REACH] >= closed_reach
            ):
                break
            nodes[node + _COPIED] = min(nodes[node + _COPIED], copied)
            nodes[node + _REACH] = max(nodes[node + _REACH], closed_reach)
            nodes[node + _LATEST] = max(nodes[node + _LATEST], stretch + 1)

    def close(self, rank: int, position: int, reach: int) -> None:
        """Give an open suffix its reach. Move `open_from` once all of them have theirs."""
        copied = self.leaves[_LEAF * rank + _COPIED]
        if reach > copied:
            self.insert(rank, position, reach, copied, 0)
        else:
            self.leaves[_LEAF * rank + _REACH] = 0

    @out_of_line
    def seek(self, rank: int, step: int, end: int, length: int, since: int, horizon: int) -> int:
        """The nearest rank from `rank` to `end`, in steps of 1 or -1, that reaches `length`; or -1.

        A `horizon` below the size leaves out suffixes that cannot be the best source: those with
        `length` bytes copied, subtrees with no position before the horizon, and subtrees with none
        from the phrase at `since` on.
        """
        level, index = 0, rank
        entrance = 0 if step > 0 else _LAST
        while step * index <= step * (end >> _BITS * level):
            if not self._admits(level, index, length, since, horizon):
                index += step
                while index & _LAST == entrance and level + 1 < len(self.offsets):
                    level, index = level + 1, index >> _BITS
            elif level:
                level, index = level - 1, index << _BITS | entrance
            else:
                return index
        return -1

    def _admits(self, level: int, index: int, length: int, since: int, horizon: int) -> bool:
        if level == 0:
            if horizon == self.size:
                return self.reach(index) >= length
            return self.may_be_best(index, length)
        nodes, node = self.nodes, _NODE * (self.offsets[level] + index)
        if nodes[node + _REACH] < length and nodes[node + _LATEST] <= self.open_from:
            return False
        return horizon == self.size or (
            nodes[node + _LATEST] > since
            and nodes[node + _COPIED] < length
            and nodes[node + _FIRST] <= horizon
        )

    @property
    def nbytes(self) -> int:
        """The space taken."""
        return self.leaves.nbytes + self.nodes.nbytes
