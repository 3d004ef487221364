"""Canonical prefix codes of limited length: the best one for given counts, and its table."""

from __future__ import annotations

import numpy as np

from lzloom.plugin import Array, Compiled, CorruptError
from lzloom_plugins.shared.bit_stream import BitReader, BitWriter

SYMBOLS = 256
LONGEST = 12
TABLE_BITS = 32 * SYMBOLS  # more than any table takes
_ROW = 2 * SYMBOLS


class PrefixCode(Compiled):
    """A complete code for the `used` symbols. A symbol that is alone has the length 0."""

    used: int
    symbols: Array  # in rising order
    lengths: Array  # by symbol
    starts: Array  # by symbol: its code word, padded with zeros to `LONGEST` bits
    order: Array  # the rarest symbol first
    items: Array  # a row for each length: twice an item's weight, plus 1 for a package

    def __init__(self) -> None:
        self.used = 0
        self.symbols, self.lengths, self.starts, self.order = np.empty((4, SYMBOLS), np.int64)
        self.items = np.empty(LONGEST * _ROW, np.int64)

    def fit(self, counts: Array) -> None:
        """Become an optimal code, by Larmore and Hirschberg's package-merge."""
        self._sort(counts)
        size = 0
        for row in range(LONGEST):
            size = self._merge(counts, row * _ROW, size >> 1)
        wanted = 2 * self.used - 2
        for row in range(LONGEST - 1, -1, -1):
            packages = 0
            for i in range(wanted):
                packages += self.items[row * _ROW + i] & 1
            for i in range(wanted - packages):
                self.lengths[self.order[i]] += 1
            wanted = 2 * packages
        self._assign()

    def write(self, writer: BitWriter) -> None:
        """Write the table."""
        writer.put_gamma(self.used)
        previous, length = -1, 0
        for symbol in self.symbols[: self.used]:
            change = self.lengths[symbol] - length
            writer.put_gamma(symbol - previous)
            writer.put_gamma(2 * change if change > 0 else 1 - 2 * change)
            previous, length = symbol, length + change

    def read(self, reader: BitReader, alphabet: int) -> None:
        """Become the code of a table, whose symbols must be below `alphabet`."""
        self.used = reader.take_gamma()
        symbol, length, filled = -1, 0, 0
        for i in range(self.used):
            symbol += reader.take_gamma()
            change = reader.take_gamma()
            length += -(change >> 1) if change & 1 else change >> 1
            if symbol >= alphabet or not 0 <= length <= LONGEST:
                raise CorruptError("a Huffman table has a symbol or a length that is out of range")
            self.symbols[i], self.lengths[symbol] = symbol, length
            filled += 1 << LONGEST - length
        if filled != 1 << LONGEST:
            raise CorruptError("the lengths in a Huffman table do not make a complete prefix code")
        self._assign()

    def word(self, symbol: int) -> int:
        """The code word of a symbol."""
        word: int = self.starts[symbol] >> LONGEST - self.lengths[symbol]
        return word

    def _sort(self, counts: Array) -> None:
        self.used = 0
        for symbol in range(SYMBOLS):
            if counts[symbol]:
                place = self.used
                while place and counts[self.order[place - 1]] > counts[symbol]:
                    self.order[place] = self.order[place - 1]
                    place -= 1
                self.order[place] = self.symbols[self.used] = symbol
                self.lengths[symbol] = 0
                self.used += 1

    def _merge(self, counts: Array, row: int, packages: int) -> int:
        """Fill a row with the symbols and with the pairs of the row before, lightest first."""
        leaf = package = 0
        while leaf < self.used or package < packages:
            item = 2 * counts[self.order[leaf]] if leaf < self.used else 1 << 62
            if package < packages:
                pair = row - _ROW + 2 * package
                item = min(item, (self.items[pair] | 1) + (self.items[pair + 1] & -2))
            self.items[row + leaf + package] = item
            leaf, package = leaf + 1 - (item & 1), package + (item & 1)
        return leaf + package

    def _assign(self) -> None:
        start = 0
        for length in range(LONGEST + 1):
            for symbol in self.symbols[: self.used]:
                if self.lengths[symbol] == length:
                    self.starts[symbol] = start
                    start += 1 << LONGEST - length
