"""The rounds of Re-Pair, on a sequence in which the occurrences of each pair are linked.

Occurrences are linked and replaced from left to right. In a run of one symbol, every second pair
from the run's start is linked, so a pair's count is that of its non-overlapping occurrences.
"""

from __future__ import annotations

import numpy as np

from lzloom.plugin import Array, Compiled, Job, allocate, kernel, out_of_line, prefetch
from lzloom.toolkit import in_batches, position_type
from lzloom_plugins.parsers._shared.pair_rules import FIRST_RULE, Rules
from lzloom_plugins.parsers.repair.pairs import COUNT, FIRST, LAST, LEFT, RIGHT, Pairs

_SYMBOL, _PREVIOUS, _NEXT = range(3)
_FIELDS = 3
_GAP, _BORDER = -1, -2  # symbols
_UNLINKED = -1  # as the previous occurrence
_STEPS = 1 << 18


def build_grammar(text: bytes, job: Job) -> tuple[Rules, Array]:
    """The rules in the order of their rounds, and the symbols that remain."""
    sequence = _Sequence(text)
    in_batches(sequence.link_bytes, len(text))
    while sequence.advance():
        sequence.pairs.make_room()
    cells, rules = sequence.cells, sequence.rules
    job.report_space({"sequence": cells.nbytes, "rules": 3 * cells.itemsize * rules.symbols})
    job.report_space(sequence.pairs.space())
    job.count("rules", rules.symbols - FIRST_RULE)
    del sequence
    symbols = cells[_SYMBOL::_FIELDS]
    return rules, symbols[symbols >= 0]


class _Sequence(Compiled):
    """A cell for each byte, from position 1 on, between two borders. A link of 0 ends a list.

    The first cell of a gap links to the symbol after the gap, and its last to the symbol before.
    """

    cells: Array
    pairs: Pairs
    rules: Rules
    newest: int  # the symbol of this round
    cursor: int  # the next occurrence to replace, or 0 between rounds

    def __init__(self, text: bytes) -> None:
        dtype = position_type(len(text) + 2)
        self.cells = allocate(_FIELDS * (len(text) + 2), dtype)
        symbols = self.cells[_SYMBOL::_FIELDS]
        symbols[1:-1], symbols[0], symbols[-1] = np.frombuffer(text, np.uint8), _BORDER, _BORDER
        self.pairs = Pairs(len(text), dtype)
        self.rules = Rules(len(text) // 2, dtype)  # each rule shortens the text by two at least
        self.newest = self.cursor = 0

    @kernel
    def link_bytes(self, start: int, stop: int) -> None:
        for position in range(start + 1, stop + 1):
            self._link(position, position + 1)

    @kernel
    def advance(self) -> bool:
        """Replace some occurrences, and return whether there may be more."""
        pairs = self.pairs
        for _ in range(_STEPS):
            if not pairs.has_room():
                break
            if not self.cursor:
                pair = pairs.take()
                if not pair:
                    return False
                self.newest = self.rules.add(pairs.get(pair, LEFT), pairs.get(pair, RIGHT))
                self.cursor = pairs.get(pair, FIRST)
            position, self.cursor = self.cursor, self._get(self.cursor, _NEXT)
            if self.cursor:
                self._expect(self.cursor)
            self._replace(position)
        return True

    def _expect(self, position: int) -> None:
        """Start to fetch what replacing an occurrence changes, and the cells of the next one."""
        following = self._get(position, _NEXT)
        prefetch(self.cells, _FIELDS * following - 6)
        prefetch(self.cells, _FIELDS * following + 10)
        before, second = self._before(position), self._after(position)
        for neighbour in (before, second):
            prefetch(self.cells, _FIELDS * self._get(neighbour, _PREVIOUS) + _NEXT)
            prefetch(self.cells, _FIELDS * self._get(neighbour, _NEXT) + _PREVIOUS)
        left, right = self._get(before, _SYMBOL), self._get(self._after(second), _SYMBOL)
        self.pairs.expect(left, self._get(position, _SYMBOL))
        self.pairs.expect(self._get(second, _SYMBOL), right)
        self.pairs.expect(left, self.newest)
        self.pairs.expect(self.newest, right)

    def _get(self, position: int, field: int) -> int:
        return self.cells[_FIELDS * position + field]

    def _set(self, position: int, field: int, value: int) -> None:
        self.cells[_FIELDS * position + field] = value

    def _before(self, position: int) -> int:
        near = position - 1
        return self._get(near, _PREVIOUS) if self._get(near, _SYMBOL) == _GAP else near

    def _after(self, position: int) -> int:
        near = position + 1
        return self._get(near, _NEXT) if self._get(near, _SYMBOL) == _GAP else near

    def _replace(self, position: int) -> None:
        before, second = self._before(position), self._after(position)
        after = self._after(second)
        self._unlink(before, position, False)
        self._unlink(second, after, True)
        self._set(position, _SYMBOL, self.newest)
        self._set(second, _SYMBOL, _GAP)
        self._set(position + 1, _NEXT, after)
        self._set(after - 1, _PREVIOUS, position)
        self._link(before, position)
        self._link(position, after)

    @out_of_line
    def _link(self, position: int, second: int) -> None:
        """Count the pair of two neighbours, unless it overlaps its previous occurrence."""
        left, right = self._get(position, _SYMBOL), self._get(second, _SYMBOL)
        if left == _BORDER or right == _BORDER:
            return
        pair = self.pairs.find(left, right) or self.pairs.create(left, right)
        last = self.pairs.get(pair, LAST)
        if left == right and last and last == self._before(position):
            self._set(position, _PREVIOUS, _UNLINKED)
            return
        self._connect(pair, last, position)
        self._connect(pair, position, 0)
        self.pairs.set(pair, COUNT, self.pairs.get(pair, COUNT) + 1)

    @out_of_line
    def _unlink(self, position: int, second: int, loses_left: bool) -> None:
        """Uncount the pair of two neighbours, one of which is about to be replaced."""
        left, right = self._get(position, _SYMBOL), self._get(second, _SYMBOL)
        pair = self.pairs.find(left, right)
        if not pair or self._get(position, _PREVIOUS) == _UNLINKED:
            return
        if loses_left and left == right:
            position = self._shift_run(pair, position, left)
        if position:
            self._connect(pair, self._get(position, _PREVIOUS), self._get(position, _NEXT))
            self._set(position, _PREVIOUS, _UNLINKED)
            self.pairs.set(pair, COUNT, self.pairs.get(pair, COUNT) - 1)
            if left != self.newest:  # otherwise the pair is fresh
                self.pairs.requeue(pair)

    def _shift_run(self, pair: int, position: int, symbol: int) -> int:
        """Move a run's occurrences one to the right. Return the last if it has no room, or 0.

        The run's pair is no more frequent than that of this round, which so pays for the moves.
        """
        while True:
            second = self._after(position)
            third = self._after(second)
            if self._get(third, _SYMBOL) != symbol:
                return position
            self._connect(pair, self._get(position, _PREVIOUS), second)
            self._connect(pair, second, self._get(position, _NEXT))
            self._set(position, _PREVIOUS, _UNLINKED)
            if self._get(self._after(third), _SYMBOL) != symbol:
                return 0
            position = third

    def _connect(self, pair: int, previous: int, following: int) -> None:
        if previous:
            self._set(previous, _NEXT, following)
        else:
            self.pairs.set(pair, FIRST, following)
        if following:
            self._set(following, _PREVIOUS, previous)
        else:
            self.pairs.set(pair, LAST, previous)
