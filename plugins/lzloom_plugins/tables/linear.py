"""Open addressing with linear probing, in cells of nine bytes."""

from __future__ import annotations

from lzloom.plugin import (
    Array,
    Compiled,
    Demand,
    Table,
    TableState,
    allocate,
    component,
    high_product,
    kernel,
    load_word,
    release,
    shift_right,
    store_word,
)
from lzloom_plugins.shared.hashing import GOLDEN

_CELL = 9  # a key of 40 bits, then a value of 32; the value of an empty cell is 0
_KEY_MASK = (1 << 40) - 1
_MOVE_BYTES = _CELL << 18


@component("linear")
class Linear(Table):
    """Linear probing over whole keys. The table doubles when it is half full.

    From Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", sections 3.5 and 4.2.
    """

    def create(self, demand: Demand) -> TableState:
        return LinearCells()


class LinearCells(TableState, Compiled):
    """Cells lie in the order of their hashes, so growing reads and writes them front to back."""

    cells: Array
    cell_count: int
    entries: int

    def __init__(self) -> None:
        self.cell_count, self.entries = 1024, 0
        self.cells = allocate(_CELL * self.cell_count, "u1")

    def get(self, key: int) -> int:
        return _value(self.cells, self._probe(key))

    def put(self, key: int, value: int) -> None:
        self._fill(self._probe(key), key, value)
        self.entries += 1

    def has_room(self, max_key: int, max_value: int) -> bool:
        return 2 * self.entries < self.cell_count

    def make_room(self, max_key: int, max_value: int) -> None:
        old = self.cells
        self.cell_count *= 2
        self.cells = allocate(_CELL * self.cell_count, "u1")
        for start in range(0, len(old), _MOVE_BYTES):
            self._take_over(old[start : start + _MOVE_BYTES])
            release(old, min(start + _MOVE_BYTES, len(old)))

    def space(self) -> dict[str, int]:
        return {"cells": self.cells.nbytes}

    def _probe(self, key: int) -> int:
        """The offset of the key's cell, or of the empty one where it belongs."""
        offset = _CELL * high_product(key * GOLDEN, self.cell_count)
        while _value(self.cells, offset) and _key(self.cells, offset) != key:
            offset = offset + _CELL if offset + _CELL < len(self.cells) else 0
        return offset

    def _fill(self, offset: int, key: int, value: int) -> None:
        self.cells[offset] = key
        store_word(self.cells, offset + 1, value << 32 | key >> 8)

    @kernel
    def _take_over(self, old: Array) -> None:
        for offset in range(0, len(old), _CELL):
            if _value(old, offset):
                key = _key(old, offset)
                self._fill(self._probe(key), key, _value(old, offset))


def _key(cells: Array, offset: int) -> int:
    return load_word(cells, offset) & _KEY_MASK


def _value(cells: Array, offset: int) -> int:
    return shift_right(load_word(cells, offset + 1), 32)
