"""Logistic mixing of four counters, in integers, so that every machine gets the same bits.

A *logit* is the logarithm of the odds, in about 256ths.
"""

from __future__ import annotations

import functools

import numpy as np

from lzloom.plugin import Array, Compiled, allocate

_INPUTS = 4
_LIMIT = 2815  # of a logit
_FIRST_WEIGHT = 20000  # in 65,536ths


@functools.cache
def _tables() -> tuple[Array, Array]:
    """The probability of each logit from `-_LIMIT` on, and the logit of each 4,096th."""
    odds, upper = 1 << 32, []
    for _ in range(_LIMIT + 1):
        upper.append((1 << 48) // ((1 << 32) + odds))
        odds = odds * 255 >> 8
    chances = np.array([65536 - chance for chance in upper[:0:-1]] + upper, "u2")
    return chances, (np.searchsorted(chances, np.arange(8, 65536, 16)) - _LIMIT).astype("i2")


class Mixer(Compiled):
    """For each bit, `mix` the chosen counters, and then `learn`."""

    chances: Array
    logits: Array
    counters: Array  # each a 16-bit probability less a half
    weights: Array
    first: int
    second: int
    third: int
    fourth: int
    row: int
    chance: int

    def __init__(self, counters: int, weight_sets: int) -> None:
        self.chances, self.logits = _tables()
        self.counters = allocate(counters, "i2")
        self.weights = np.full(_INPUTS * weight_sets, _FIRST_WEIGHT, "i4")
        self.first = self.second = self.third = self.fourth = self.row = self.chance = 0

    def mix(self, weight_set: int, first: int, second: int, third: int, fourth: int) -> int:
        """The chance of a 1, in 65,536ths."""
        row = _INPUTS * weight_set
        total = self.weights[row] * self._logit(first) + self.weights[row + 1] * self._logit(second)
        total += self.weights[row + 2] * self._logit(third)
        total += self.weights[row + 3] * self._logit(fourth)
        self.first, self.second, self.third, self.fourth = first, second, third, fourth
        self.row, self.chance = row, self.chances[min(max(total >> 16, -_LIMIT), _LIMIT) + _LIMIT]
        return self.chance

    def learn(self, bit: int, rate: int, first: int, second: int, third: int, fourth: int) -> None:
        """Move the weights and each counter towards the bit. Each rate is a shift."""
        row, error, target = self.row, (bit << 16) - self.chance, 65535 * bit - 32768
        self._train(row, error, rate, self.first, target, first)
        self._train(row + 1, error, rate, self.second, target, second)
        self._train(row + 2, error, rate, self.third, target, third)
        self._train(row + 3, error, rate, self.fourth, target, fourth)

    def _logit(self, counter: int) -> int:
        return self.logits[(self.counters[counter] >> 4) + 2048]

    def _train(
        self, weight: int, error: int, rate: int, counter: int, target: int, shift: int
    ) -> None:
        step = self._logit(counter) * error + (1 << rate - 1) >> rate
        self.counters[counter] += target - self.counters[counter] >> shift
        self.weights[weight] += step
