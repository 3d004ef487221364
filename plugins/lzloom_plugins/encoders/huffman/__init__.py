"""A Huffman code for each batch of each column."""

from __future__ import annotations

import numpy as np

from lzloom.plugin import Array, Buffer, ColumnCoder, CorruptError, Encoder, component
from lzloom_plugins.encoders.huffman.fields import BYTES, DISTANCES, VALUES
from lzloom_plugins.encoders.huffman.prefix_codes import SYMBOLS
from lzloom_plugins.encoders.huffman.reading import Reading
from lzloom_plugins.encoders.huffman.writing import Writing
from lzloom_plugins.shared.buckets import prefers_distances

_SAMPLE = 256  # values, at least, that choose between values and distances


@component("huffman")
class Huffman(Encoder):
    """Gives each batch of each column its own canonical Huffman code, of at most 12 bits.

    The code is the best one within that limit, by Larmore and Hirschberg, "A Fast Algorithm for
    Optimal Length-Limited Huffman Codes". Where a bound exceeds 256, a value is coded as a bucket
    and raw bits, and a source as a distance if that is shorter.
    """

    def encode(self, values: Array, bounds: Array) -> Buffer:
        return _Coder().encode(values, bounds)

    def decode(self, data: bytes, bounds: Array) -> Array:
        return _Coder().decode(data, bounds)

    def coder(self, column: str) -> ColumnCoder:
        return _Coder()


class _Coder:
    def __init__(self) -> None:
        self._writing, self._reading = Writing(), Reading()

    def encode(self, values: Array, bounds: Array) -> Buffer:
        if bounds.min(initial=2) == 1:
            is_open = bounds > 1
            values, bounds = values[is_open], bounds[is_open]
        return self._encode(values, bounds, int(bounds.max(initial=1)))

    def encode_below(self, values: Array, bound: int) -> Buffer:
        return self._encode(values, bound, bound)

    def decode(self, data: bytes, bounds: Array) -> Array:
        if bounds.min(initial=2) > 1:
            return self._decode(data, len(bounds), bounds)
        values, is_open = np.zeros(len(bounds), np.int64), bounds > 1
        values[is_open] = self.decode(data, bounds[is_open])
        return values

    def decode_below(self, data: bytes, count: int, bound: int) -> Array:
        if bound == 1:
            return self.decode(data, np.ones(count, np.int64))
        return self._decode(data, count, bound)

    def _encode(self, values: Array, bounds: Array | int, greatest: int) -> Buffer:
        if greatest == 1:
            return b""
        mode = BYTES if greatest <= SYMBOLS else VALUES
        if mode == VALUES and prefers_distances(*_sample(values, bounds)):
            mode, values = DISTANCES, bounds - 1 - values
        return self._writing.write(mode, values)

    def _decode(self, data: bytes, count: int, bounds: Array | int) -> Array:
        values = np.empty(count, np.int64)
        if not count:
            if data:
                raise CorruptError("the coded bits go on after their last value")
            return values
        mode = self._reading.read(data, values)
        return bounds - 1 - values if mode == DISTANCES else values


def _sample(values: Array, bounds: Array | int) -> tuple[Array, Array]:
    step = len(values) // _SAMPLE | 1
    values = values[::step].copy()
    return values, np.full(len(values), bounds) if isinstance(bounds, int) else bounds[
        ::step
    ].copy()
