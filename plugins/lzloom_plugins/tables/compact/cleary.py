"""Cleary's displacement, as in section 3.2.4: the entries lie in the order of their homes."""

from __future__ import annotations

from lzloom.plugin import Array, Compiled
from lzloom_plugins.tables.compact.layouts import SECTION, Layout
from lzloom_plugins.tables.compact.ring import Ring


class Cleary(Compiled):
    """The entries of one home form a *group*. The nth group of a cluster has its nth home."""

    virgin: Ring  # B_V: the cell is the home of a group
    change: Ring  # B_C: the cell begins a group, or is empty

    def __init__(self, cells: int) -> None:
        self.virgin, self.change = Ring(cells), Ring(cells, ones=True)

    def find(self, layout: Layout, home: int, quotient: int) -> int:
        layout.prefetch(home)
        if not self.virgin.get(home):
            return 0
        cell = self._group(layout, home)
        while True:
            position = layout.position(cell)
            if layout.quotient(position) == quotient:
                return layout.value(position)
            cell += 1
            if self.change.get(cell):
                return 0

    def insert(self, layout: Layout, home: int, quotient: int, value: int) -> None:
        cell, empty = home, layout.used.next_zero(home)
        if empty > home:
            cell, joins = self._group(layout, home), self.virgin.get(home)
            if joins:
                cell = self.change.next_one(cell + 1)
            self.change.insert(cell, empty, 1 - joins)
        self.virgin.set(home)
        layout.claim(empty)
        layout.shift(cell, empty)
        layout.write(cell, quotient, value)

    def find_homes(self, layout: Layout, first: int, homes: Array) -> None:
        start = layout.used.run_start(first)
        groups = self.change.count(start, first)
        home = self.virgin.select(start, groups - 1) if groups else first - 1
        for i in range(SECTION):
            if layout.used.get(first + i) & self.change.get(first + i):
                home = self.virgin.next_one(home + 1)
            homes[i] = home

    def has_room(self) -> bool:
        return True

    def make_room(self) -> None:
        """There always is room."""

    def space(self) -> dict[str, int]:
        return {"virgin bits": self.virgin.nbytes, "change bits": self.change.nbytes}

    def _group(self, layout: Layout, home: int) -> int:
        """The cell where the group of `home` begins, or would begin."""
        start = layout.used.run_start(home)
        displaced = self.virgin.count(start, home) - self.change.count(start, home)
        return self.change.select(home, displaced)
