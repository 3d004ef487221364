"""The simplest adaptive model: one estimate for each bit of a symbol."""

from __future__ import annotations

from lzloom.plugin import Array, Compiled, Model, ModelState, allocate, component, option

_COUNT_BITS = 10
_HALF = 1 << 20


@component("markov")
class Markov(Model):
    """Predicts each bit by how often it was 1, after the same bits of the same column.

    It starts as the estimator of Krichevsky and Trofimov, "The Performance of Universal Encoding",
    and then forgets at a fixed rate. It takes 1 KiB for each column, or 256 KiB with order 1.
    """

    order: int = option(0, "How many symbols before this one count.", minimum=0, maximum=1)
    memory: int = option(
        255, "About how many bits an estimate remembers.", minimum=1, maximum=(1 << _COUNT_BITS) - 1
    )

    def create(self, column: str) -> ModelState:
        return _Estimates(self.order, self.memory)


class _Estimates(ModelState, Compiled):
    cells: Array  # a 21-bit probability less a half, above the number of bits seen
    row: int
    order: int
    memory: int

    def __init__(self, order: int, memory: int) -> None:
        self.cells, self.row = allocate(256 << 8 * order, "i4"), 0
        self.order, self.memory = order, memory

    def predict(self, node: int) -> int:
        return (self.cells[self.row + node] >> _COUNT_BITS) + _HALF >> 5

    def update(self, node: int, bit: int) -> None:
        cell = self.cells[self.row + node]
        estimate, count = cell >> _COUNT_BITS, min((cell & (1 << _COUNT_BITS) - 1) + 1, self.memory)
        estimate += ((2 * bit - 1) * (_HALF - 1) - estimate) // (count + 1)
        self.cells[self.row + node] = estimate << _COUNT_BITS | count

    def see(self, symbol: int) -> None:
        self.row = 256 * symbol * self.order
