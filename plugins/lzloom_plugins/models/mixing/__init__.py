"""A context-mixing model for the output of `bwt`."""

from __future__ import annotations

from lzloom.plugin import Array, Compiled, Model, ModelState, allocate, bit_length, component
from lzloom_plugins.models.mixing.mixer import Mixer

_NEAR, _FAR = 16, 256  # the windows in which symbols are counted
_RUNS = 16  # classes of run lengths

# Where each table of counters starts. The first four predict a repeat, and the rest a new symbol.
_BY_SYMBOL = 0
_BY_COUNTS = _BY_SYMBOL + 256
_BY_RUN = _BY_COUNTS + (_NEAR + 1) * 33 * _RUNS
_BY_PAIR = _BY_RUN + 256 * _RUNS
_QUICK = _BY_PAIR + 256 * 256
_STEADY = _QUICK + 256
_BY_LAST = _STEADY + 256
_BY_VOTES = _BY_LAST + 256 * 256
_COUNTERS = _BY_VOTES + 16 * 8 * 81


@component("mixing")
class Mixing(Model):
    """Mixes four predictions for each bit. It is made for the output of `bwt`, without `mtf`.

    It first asks whether the last symbol repeats, which settles most symbols of such data in one
    step. For any other, it weighs the recent frequencies, the last symbol, and the bits of the last
    four distinct symbols. The mixing is that of Mahoney, "Adaptive Weighing of Context Models for
    Lossless Data Compression", in its later, logistic form. It takes 310 KiB for each column.
    """

    def create(self, column: str) -> ModelState:
        return _Contexts()


class _Contexts(ModelState, Compiled):
    mixer: Mixer
    last: int  # and the three distinct symbols before it, by recency
    second: int
    third: int
    fourth: int
    run: int  # how often the last symbol has repeated
    ranks: int  # for each of the last two runs, 2 bits: how recent its symbol was
    window: Array
    position: int
    near: Array  # by symbol: its count in each window
    far: Array

    def __init__(self) -> None:
        self.mixer = Mixer(_COUNTERS, _RUNS + 8 * 9)
        self.last, self.second, self.third, self.fourth = range(4)
        self.run = self.ranks = self.position = 0
        self.window = allocate(_FAR, "u1")
        self.near, self.far = allocate(256, "i2"), allocate(256, "i2")
        self.near[0], self.far[0] = _NEAR, _FAR

    def guess(self) -> int:
        return self.last

    def predict(self, node: int) -> int:
        return self._predict_bit(node) if node else self._predict_repeat()

    def update(self, node: int, bit: int) -> None:
        if node:
            self.mixer.learn(bit, 17, 1, 5, 4, 5)
        else:
            self.mixer.learn(bit, 17, 3, 6, 5, 4)

    def see(self, symbol: int) -> None:
        self.near[self.window[self.position - _NEAR & _FAR - 1]] -= 1
        self.far[self.window[self.position]] -= 1
        self.near[symbol] += 1
        self.far[symbol] += 1
        self.window[self.position], self.position = symbol, self.position + 1 & _FAR - 1
        if symbol == self.last:
            self.run += 1
            return
        past_second = symbol != self.second
        past_third = past_second & (symbol != self.third)
        past_fourth = past_third & (symbol != self.fourth)
        self.ranks = (4 * self.ranks + past_second + past_third + past_fourth) & 15
        self.fourth = self.third if past_third else self.fourth
        self.third = self.second if past_second else self.third
        self.second, self.last, self.run = self.last, symbol, 0

    def _predict_repeat(self) -> int:
        last, run = self.last, _run_class(self.run)
        counts = 33 * self.near[last] + (self.far[last] + 7 >> 3)
        return self.mixer.mix(
            run,
            _BY_SYMBOL + last,
            _BY_COUNTS + (_NEAR + 1) * 33 * run + counts,
            _BY_RUN + _RUNS * last + run,
            _BY_PAIR + 256 * last + self.second,
        )

    def _predict_bit(self, node: int) -> int:
        place = 8 - bit_length(node)
        leading = 9 * place + 3 * _vote(self.last, node, place) + _vote(self.second, node, place)
        votes = 9 * leading + 3 * _vote(self.third, node, place) + _vote(self.fourth, node, place)
        return self.mixer.mix(
            _RUNS + leading,
            _QUICK + node,
            _STEADY + node,
            _BY_LAST + 256 * self.last + node,
            _BY_VOTES + 8 * 81 * self.ranks + votes,
        )


def _run_class(run: int) -> int:
    return min(run, bit_length(run) + 2, _RUNS - 1)


def _vote(symbol: int, node: int, place: int) -> int:
    """The symbol's next bit if its path goes through the node, or else 2."""
    return min((256 + symbol) >> place ^ 2 * node, 2)
