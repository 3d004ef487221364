"""Many small blocks that grow, in one array.

The C heap would spend 16 bytes or more on each block, and strand the sizes that all blocks have
outgrown. Here a block has a header of four bytes, a freed block serves the next request of its
size, and once a twentieth of the pool lies unused, the blocks slide together.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import (
    Array,
    Compiled,
    LimitError,
    allocate,
    enlarge,
    load_word,
    out_of_line,
    release,
    store_word,
)
from lzloom.toolkit import FIELD_PADDING, read_bits, write_bits

_UNIT = 8  # bytes; offsets and sizes are kept in units
_HEADER = 4  # bytes: the owner of a block, or `_FREE` plus the size of a free one
BLOCK_OVERHEAD = _HEADER + _UNIT  # the most that a block takes beyond its size
_FREE = 1 << 31
_LISTED_SIZES = 256  # larger free blocks wait for the next compaction
_WASTE = 20  # with fewer owners, most resizes compact the pool, so free lists would not pay
_DRAIN_BLOCKS = 32
_HUGE_FROM = 1 << 24  # a smaller pool would waste too much of a huge page


class Pool(Compiled):
    """Gives each owner, numbered from 0, one block of `data`. It is empty at first.

    Any `resize` may move every block, so ask for `offset` again after one.
    """

    data: Array
    places: Array  # for each owner, the start and the size of its block, in units
    free_lists: Array  # by size: the start of a free block, which holds the start of the next
    end: int  # the units in use, free blocks included; unit 0 stands for "none"
    unused: int

    def __init__(self, owners: int) -> None:
        if owners > _FREE:
            raise LimitError("a table has outgrown the 2**31 blocks of its pool")
        self.data = allocate(4 * _UNIT + FIELD_PADDING, "u1")
        self.places = allocate(2 * owners, "u4", huge_pages=False)
        self.free_lists = allocate(_LISTED_SIZES if owners >= _WASTE else 0, "u4")
        self.end, self.unused = 1, 0

    def offset(self, owner: int) -> int:
        """Where the owner's bytes begin in `data`."""
        return _UNIT * self.places[2 * owner] + _HEADER

    def capacity(self, owner: int) -> int:
        """How many bytes the owner has: what it asked for, rounded up."""
        return max(0, _UNIT * self.places[2 * owner + 1] - _HEADER)

    def reserve(self, owner: int, size: int) -> int:
        """Let the block hold at least `size` bytes, and return its offset."""
        if size > self.capacity(owner):
            self.resize(owner, size)
        return self.offset(owner)

    @out_of_line
    def resize(self, owner: int, size: int) -> None:
        """Move the block to one of `size` bytes, or free it for 0. New bytes are zero."""
        if self.unused * _WASTE > self.end + 256:
            self._compact()
        start, units = self.places[2 * owner], self.places[2 * owner + 1]
        new_units = (size + _HEADER + _UNIT - 1) // _UNIT if size else 0
        new_start = self._take(new_units) if size else 0
        for i in range(new_units):
            word = load_word(self.data, _UNIT * (start + i)) if i < units else 0
            store_word(self.data, _UNIT * (new_start + i), word)
        if size:
            write_bits(self.data, 64 * new_start, 32, owner)
        self.places[2 * owner], self.places[2 * owner + 1] = new_start, new_units
        if units:
            self._give_back(start, units)

    def has_room(self, size: int) -> bool:
        """Whether blocks of `size` bytes in all, each with its `BLOCK_OVERHEAD`, can be had."""
        return _UNIT * self.end + size + FIELD_PADDING <= len(self.data)

    def make_room(self, size: int) -> None:
        """Grow until `has_room(size)`. Pages that are never touched cost nothing."""
        needed = _UNIT * self.end + size + FIELD_PADDING
        if needed > _UNIT << 32:
            raise LimitError("a table has outgrown its pool of 32 GiB")
        if needed > len(self.data):
            length = min(2 * needed, _UNIT << 32)
            self.data = enlarge(self.data, length, huge_pages=length >= _HUGE_FROM)

    def block_count(self) -> int:
        """The number of owners that have a block."""
        return int(np.count_nonzero(self.places[1::2]))

    def drain(self) -> Iterator[Array]:
        """Yield the owners of all blocks, a few at a time, and give back the memory behind them.

        A block can be read until the next owners are asked for. Afterwards the pool is lost.
        """
        starts = self.places[::2]
        owners = np.argsort(starts, kind="stable")[len(starts) - self.block_count() :]
        for first in range(0, len(owners), _DRAIN_BLOCKS):
            release(self.data, _UNIT * int(starts[owners[first]]))
            yield owners[first : first + _DRAIN_BLOCKS]

    def space(self) -> dict[str, int]:
        """The bytes that each part takes."""
        return {
            "blocks": _UNIT * (self.end - self.unused),
            "free blocks": _UNIT * self.unused,
            "block directory": self.places.nbytes + self.free_lists.nbytes,
        }

    def _take(self, units: int) -> int:
        start = self.free_lists[units] if units < len(self.free_lists) else 0
        if start:
            self.free_lists[units] = read_bits(self.data, 64 * start + 32, 32)
            self.unused -= units
            return start
        if _UNIT * (self.end + units) + FIELD_PADDING > len(self.data):
            raise MemoryError("a pool was asked for more than it had made room for")
        self.end += units
        return self.end - units

    def _give_back(self, start: int, units: int) -> None:
        following = 0
        if units < len(self.free_lists):
            following, self.free_lists[units] = self.free_lists[units], start
        store_word(self.data, _UNIT * start, following << 32 | _FREE | units)
        self.unused += units

    def _compact(self) -> None:
        source = target = 1
        while source < self.end:
            header = read_bits(self.data, 64 * source, 32)
            if header & _FREE:
                source += header - _FREE
                continue
            units = self.places[2 * header + 1]
            self.places[2 * header] = target
            for i in range(units):
                store_word(
                    self.data, _UNIT * (target + i), load_word(self.data, _UNIT * (source + i))
                )
            source, target = source + units, target + units
        for size in range(len(self.free_lists)):
            self.free_lists[size] = 0
        self.end, self.unused = target, 0
