"""From values to a table and lanes."""

from __future__ import annotations

import numpy as np

from lzloom.plugin import Array, Compiled, kernel
from lzloom_plugins.encoders.huffman.fields import BYTES, LANES, WIDEST, Fields, size_bits
from lzloom_plugins.encoders.huffman.prefix_codes import SYMBOLS, TABLE_BITS
from lzloom_plugins.shared.bit_stream import BitWriter
from lzloom_plugins.shared.buckets import bucket_of


class Writing(Compiled):
    """Working space, which one batch after another uses."""

    fields: Fields
    writer: BitWriter
    symbols: Array  # of the values
    counts: Array  # by symbol: a row for all lanes, and then one for each

    def __init__(self) -> None:
        self.fields, self.writer = Fields(), BitWriter(0)
        self.symbols = np.empty(0, np.uint8)
        self.counts = np.empty((1 + LANES) * SYMBOLS, np.int64)

    def write(self, mode: int, values: Array) -> bytes:
        """The coding of one value or more."""
        self.writer.restart(2 * TABLE_BITS + WIDEST * len(values))
        if len(values) > len(self.symbols):
            self.symbols = np.empty(len(values), np.uint8)
        self._write(mode, values)
        return bytes(self.writer.written().data)

    @kernel
    def _write(self, mode: int, values: Array) -> None:
        writer, symbols = self.writer, self.symbols[: len(values)]
        self._count(mode, values, symbols)
        self.fields.code.fit(self.counts)
        self.fields.lay_out(mode)
        writer.put(mode, 2)
        self.fields.code.write(writer)
        for lane in range(1, LANES):
            size = 0
            for symbol in self.fields.code.symbols[: self.fields.code.used]:
                size += self.counts[lane * SYMBOLS + symbol] * self.fields.widths[symbol]
            writer.put(size, size_bits(len(values)))
        self._write_fields(values, symbols)

    def _write_fields(self, values: Array, symbols: Array) -> None:
        writer, grouped = self.writer, len(values) & -4 if self.fields.group > 1 else 0
        if self.fields.group == 4:
            for i in range(0, grouped, 4):
                self._write_group(symbols, symbols, i, 4)
        else:
            for i in range(0, grouped, 2):
                self._write_group(values, symbols, i, 2)
        for i in range(grouped, len(values)):
            writer.put(self.fields.code.word(symbols[i]), self.fields.code.lengths[symbols[i]])
            writer.put(values[i] - self.fields.least[symbols[i]], self.fields.raw[symbols[i]])

    def _write_group(self, values: Array, symbols: Array, first: int, count: int) -> None:
        fields = bits = 0
        for i in range(count):
            symbol = symbols[first + i]
            fields = (
                fields << self.fields.widths[symbol]
                | values[first + i] + self.fields.offsets[symbol]
            )
            bits += self.fields.widths[symbol]
        self.writer.put(fields, bits)

    def _count(self, mode: int, values: Array, symbols: Array) -> None:
        for entry in range(len(self.counts)):
            self.counts[entry] = 0
        if mode == BYTES:
            for i in range(len(values)):
                symbols[i] = values[i]
        else:
            for i in range(len(values)):
                symbols[i] = bucket_of(values[i])
        quarter = len(values) // LANES
        for i in range(quarter):
            for lane in range(LANES):
                self.counts[(1 + lane) * SYMBOLS + symbols[lane * quarter + i]] += 1
        for symbol in symbols[LANES * quarter :]:
            self.counts[symbol] += 1
        for entry in range(SYMBOLS, len(self.counts)):
            self.counts[entry & SYMBOLS - 1] += self.counts[entry]
