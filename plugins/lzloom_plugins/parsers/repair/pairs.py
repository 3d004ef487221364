"""The pairs that may yet be replaced: a record for each, in a hash table and a priority queue.

The queue has a list for each count up to the square root of the text's length, and the last list
takes all higher counts too. Searching that one costs no more than replacing the pair that it gives.
"""

from __future__ import annotations

import math

import numpy as np

from lzloom.plugin import Array, Compiled, allocate, enlarge, high_product, out_of_line, prefetch
from lzloom.toolkit import GOLDEN, SCRAMBLE

LEFT, RIGHT, COUNT, FIRST, LAST, _CHAIN, _EARLIER, _LATER = range(8)
_FIELDS = 8
_FRESH = 1  # the list of the pairs whose occurrences are still being counted


class Pairs(Compiled):
    """Pair 0 is none. The records from 1 to `top` are the heads of the queue's circular lists."""

    records: Array
    chains: Array  # by hash: the first record
    top: int
    highest: int  # the lists above it are empty
    used: int
    free: int  # a chain of records to use again

    def __init__(self, size: int, dtype: str) -> None:
        self.top = self.highest = math.isqrt(size) + 2
        self.used, self.free = self.top + 1, 0
        self.records = allocate(_FIELDS * (self.used + min(size, 1 << 16)), dtype)
        self.chains = allocate(size // 4 + 1, dtype)
        heads = self.records.reshape(-1, _FIELDS)[: self.used]
        heads[:, _EARLIER] = heads[:, _LATER] = np.arange(self.used)

    def has_room(self) -> bool:
        """Whether two more pairs fit. At first, all the pairs of bytes do."""
        return _FIELDS * (self.used + 2) <= len(self.records)

    def make_room(self) -> None:
        if not self.has_room():
            self.records = enlarge(self.records, 2 * len(self.records))

    def space(self) -> dict[str, int]:
        return {"pairs": _FIELDS * self.used * self.records.itemsize + self.chains.nbytes}

    def get(self, pair: int, field: int) -> int:
        return self.records[_FIELDS * pair + field]

    def set(self, pair: int, field: int, value: int) -> None:
        self.records[_FIELDS * pair + field] = value

    def expect(self, left: int, right: int) -> None:
        """Start to fetch what `find` reads first."""
        prefetch(self.chains, self._hash(left, right))

    def find(self, left: int, right: int) -> int:
        pair = self.chains[self._hash(left, right)]
        while pair and (self.get(pair, LEFT) != left or self.get(pair, RIGHT) != right):
            pair = self.get(pair, _CHAIN)
        return pair

    def create(self, left: int, right: int) -> int:
        """A fresh pair with no occurrences. It enters the queue at the next `take`."""
        pair, chain = self.free, self._hash(left, right)
        if pair:
            self.free = self.get(pair, _CHAIN)
        else:
            pair, self.used = self.used, self.used + 1
        self.set(pair, LEFT, left)
        self.set(pair, RIGHT, right)
        self.set(pair, COUNT, 0)
        self.set(pair, LAST, 0)
        self.set(pair, _CHAIN, self.chains[chain])
        self.chains[chain] = pair
        self._append(pair, _FRESH)
        return pair

    @out_of_line
    def requeue(self, pair: int) -> None:
        """Move a pair to the list of its count. No count rises again, so one below 2 is dropped."""
        count = self.get(pair, COUNT)
        self._join(self.get(pair, _EARLIER), self.get(pair, _LATER))
        if count < 2:
            self._drop(pair)
        else:
            self._append(pair, min(count, self.top))

    def take(self) -> int:
        """Remove a most frequent pair, if one occurs twice. Its record lasts until a `create`."""
        while self.get(_FRESH, _LATER) != _FRESH:
            self.requeue(self.get(_FRESH, _LATER))
        while self.get(self.highest, _LATER) == self.highest:
            if self.highest == 2:
                return 0
            self.highest -= 1
        best = pair = self.get(self.highest, _LATER)
        while self.highest == self.top and pair != self.top:
            best = pair if self.get(pair, COUNT) > self.get(best, COUNT) else best
            pair = self.get(pair, _LATER)
        self.set(best, COUNT, 0)
        self.requeue(best)
        return best

    def _hash(self, left: int, right: int) -> int:
        return high_product((left * SCRAMBLE + right) * GOLDEN, len(self.chains))

    def _join(self, earlier: int, later: int) -> None:
        self.set(earlier, _LATER, later)
        self.set(later, _EARLIER, earlier)

    def _append(self, pair: int, head: int) -> None:
        self._join(self.get(head, _EARLIER), pair)
        self._join(pair, head)

    def _drop(self, pair: int) -> None:
        chain = self._hash(self.get(pair, LEFT), self.get(pair, RIGHT))
        other = self.chains[chain]
        if other == pair:
            self.chains[chain] = self.get(pair, _CHAIN)
        else:
            while self.get(other, _CHAIN) != pair:
                other = self.get(other, _CHAIN)
            self.set(other, _CHAIN, self.get(pair, _CHAIN))
        self.set(pair, _CHAIN, self.free)
        self.free = pair
