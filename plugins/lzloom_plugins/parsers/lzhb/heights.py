"""The height of each byte, and the choice among sources that follows from it."""

from __future__ import annotations

import numpy as np

from lzloom.plugin import (
    Array,
    Compiled,
    allocate,
    bit_length,
    out_of_line,
    prefetch,
    trailing_zeros,
)
from lzloom.toolkit import position_type

_BITS = 4
_BLOCK = 1 << _BITS


class Heights(Compiled):
    """A byte whose height has reached the bound is *blocked*: no source may contain it.

    Heights start at 0. Only one of the two arrays is in use, so one kernel serves every bound.
    """

    bound: int
    narrow: Array
    wide: Array

    def __init__(self, size: int, bound: int | None) -> None:
        self.bound = size if bound is None else bound
        is_narrow = self.bound < 256
        self.narrow = allocate(size if is_narrow else 0, "u1")
        self.wide = allocate(0 if is_narrow else size, position_type(size))

    def at(self, position: int) -> int:
        """The height of a byte."""
        return self.narrow[position] if len(self.narrow) else self.wide[position]

    def expect(self, position: int) -> None:
        """Start to fetch the height of a byte."""
        if len(self.narrow):
            prefetch(self.narrow, position)
        else:
            prefetch(self.wide, position)

    def next_blocked(self, start: int, stop: int) -> int:
        """The first blocked position of a range, or its end."""
        while start < stop and self.at(start) < self.bound:
            start += 1
        return start

    def allowed(self, source: int, start: int, length: int) -> int:
        """How much of a match the phrase at `start` may copy."""
        stop = min(source + length, start)
        blocked = self.next_blocked(source, stop)
        return length if blocked == stop else blocked - source

    def copy(self, source: int, start: int, stop: int, period: int) -> None:
        """Set the heights of a range that repeats the `period` bytes at `source`."""
        if len(self.narrow):
            _copy(self.narrow, source, start, stop, period)
        else:
            _copy(self.wide, source, start, stop, period)

    @property
    def nbytes(self) -> int:
        """The space taken."""
        return self.narrow.nbytes + self.wide.nbytes


def _copy(heights: Array, source: int, start: int, stop: int, period: int) -> None:
    distance = start - source
    for position in range(start, start + min(distance, period)):
        heights[position] = heights[position - distance] + 1
    for position in range(start + distance, start + period):
        heights[position] = heights[position - distance]
    for position in range(start + period, stop):
        heights[position] = heights[position - period]


class Peaks(Compiled):
    """Range maxima over the heights that are set so far, in O(log m) steps for m of them.

    Level k holds the maximum of each block of 16^k heights. It is filled in when it is asked for.
    """

    heights: Heights
    maxima: Array
    offsets: Array  # of each level in `maxima`, from 1 on
    known: int  # the heights before this are taken in

    def __init__(self, heights: Heights) -> None:
        size = len(heights.narrow) + len(heights.wide)
        counts = [(size >> bits) + 1 for bits in range(_BITS, size.bit_length(), _BITS)]
        self.heights, self.offsets, self.known = heights, np.cumsum([0, 0, *counts])[:-1], 0
        self.maxima = allocate(sum(counts), heights.wide.dtype, huge_pages=False)

    def highest(self, start: int, stop: int, enough: int) -> int:
        """The greatest height in a range, or any that is high enough."""
        highest = 0
        while start < stop and highest < enough:
            if start & _BLOCK - 1 or stop - start < _BLOCK:
                highest, start = max(highest, self.heights.at(start)), start + 1
            else:
                if self.known + _BLOCK <= stop:
                    self._take_in(stop)
                level = min(trailing_zeros(start), bit_length(stop - start) - 1) // _BITS
                highest = max(highest, self.maxima[self._block(level, start)])
                start += 1 << _BITS * level
        return highest

    def _block(self, level: int, position: int) -> int:
        return self.offsets[level] + (position >> _BITS * level)

    @out_of_line
    def _take_in(self, stop: int) -> None:
        while self.known + _BLOCK <= stop:
            highest = 0
            for position in range(self.known, self.known + _BLOCK):
                highest = max(highest, self.heights.at(position))
            for level in range(1, len(self.offsets)):
                block = self._block(level, self.known)
                self.maxima[block] = max(self.maxima[block], highest)
            self.known += _BLOCK

    @property
    def nbytes(self) -> int:
        """The space that was touched."""
        return self.known // (_BLOCK - 1) * self.maxima.itemsize


class Choice(Compiled):
    """The best source so far for `length` bytes at `start`: the lowest, and then the leftmost.

    Until `weigh_heights` is called, every source counts as having the height 0.
    """

    heights: Heights
    peaks: Peaks
    start: int
    length: int
    weighs: int
    source: int
    height: int

    def __init__(self, heights: Heights) -> None:
        self.heights, self.peaks = heights, Peaks(heights)
        self.start = self.length = self.weighs = self.source = self.height = 0

    def begin(self, start: int, length: int, source: int) -> None:
        """Start from any allowed source."""
        self.start, self.length, self.source = start, length, source
        self.weighs = self.height = 0

    def weigh_heights(self) -> None:
        """Let heights count from now on."""
        self.weighs = 1
        self.height = self._highest(self.source, self.heights.bound)

    def horizon(self) -> int:
        """No source from this position on is better."""
        return self.start if self.height else self.source

    @out_of_line
    def offer(self, source: int) -> None:
        """Take an allowed source if it is better."""
        too_high = self.height + (source < self.source)
        height = self._highest(source, too_high) if self.weighs else 0
        if height < too_high:
            self.source, self.height = source, height

    def _highest(self, source: int, enough: int) -> int:
        return self.peaks.highest(source, min(source + self.length, self.start), enough)
