"""A Huffman code for each batch of each column.

The values lie in four *lanes*, one after the other, so that a processor can decode four at once.
A value's *field* is its symbol's code word and then its raw bits.
"""

from __future__ import annotations

import numpy as np

from lzloom.plugin import (
    Array,
    Buffer,
    ColumnCoder,
    Compiled,
    CorruptError,
    Encoder,
    bit_length,
    component,
    kernel,
    load_word,
    out_of_line,
    shift_right,
    swap_bytes,
)
from lzloom_plugins.shared.bit_stream import BitReader, BitWriter
from lzloom_plugins.shared.buckets import BUCKETS, bucket_of, least_in, prefers_distances, raw_bits
from lzloom_plugins.shared.prefix_codes import LONGEST, SYMBOLS, TABLE_BITS, PrefixCode

_BYTES, _VALUES, _DISTANCES = range(3)  # what the symbols are: values, or buckets of either
_LANES = 4
_WIDEST = LONGEST + 53
_AT_ONCE = 56  # the bits that one read or write can take
_SAMPLE = 1024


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


class _Coder(Compiled):
    """Holds only working space: each batch is coded by itself."""

    code: PrefixCode
    reader: BitReader
    writer: BitWriter
    counts: Array  # by symbol: a row for all lanes, and then one for each
    least: Array  # by symbol: its least value
    raw: Array  # by symbol: its raw bits
    widths: Array  # by symbol: the bits of its field
    offsets: Array  # by symbol: a field less its value
    group: int  # the fields in one read or write: 4 if they are bare code words, 2 or 1
    table: Array  # by the next `LONGEST` bits: 256 * symbol + width

    def __init__(self) -> None:
        self.code, self.reader, self.writer = PrefixCode(), BitReader(b""), BitWriter(0)
        self.counts = np.empty((1 + _LANES) * SYMBOLS, np.int64)
        self.least, self.raw, self.widths, self.offsets = np.empty((4, SYMBOLS), np.int64)
        self.table, self.group = np.empty(1 << LONGEST, np.uint16), 1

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
        mode = _BYTES if greatest <= SYMBOLS else _VALUES
        if mode == _VALUES and prefers_distances(*_sample(values, bounds)):
            mode, values = _DISTANCES, bounds - 1 - values
        self.writer.restart(2 * TABLE_BITS + _WIDEST * len(values))
        self.counts.fill(0)
        self._write(mode, values, np.empty(len(values), np.uint8))
        return self.writer.written()

    def _decode(self, data: bytes, count: int, bounds: Array | int) -> Array:
        values = np.empty(count, np.int64)
        if not count:
            if data:
                raise CorruptError("the coded bits go on after their last value")
            return values
        self.reader.restart(data)
        return bounds - 1 - values if self._read(values) == _DISTANCES else values

    @kernel
    def _write(self, mode: int, values: Array, symbols: Array) -> None:
        writer = self.writer
        self._count(mode, values, symbols)
        self.code.fit(self.counts)
        self._lay_out(mode)
        writer.put(mode, 2)
        self.code.write(writer)
        for lane in range(1, _LANES):
            size = 0
            for symbol in self.code.symbols[: self.code.used]:
                size += self.counts[lane * SYMBOLS + symbol] * self.widths[symbol]
            writer.put(size, _size_bits(len(values)))
        self._write_fields(values, symbols)

    def _write_fields(self, values: Array, symbols: Array) -> None:
        writer, grouped = self.writer, len(values) & -4 if self.group > 1 else 0
        if self.group == 4:
            for i in range(0, grouped, 4):
                self._write_group(symbols, symbols, i, 4)
        else:
            for i in range(0, grouped, 2):
                self._write_group(values, symbols, i, 2)
        for i in range(grouped, len(values)):
            writer.put(self.code.word(symbols[i]), self.code.lengths[symbols[i]])
            writer.put(values[i] - self.least[symbols[i]], self.raw[symbols[i]])

    def _write_group(self, values: Array, symbols: Array, first: int, count: int) -> None:
        fields = bits = 0
        for i in range(count):
            symbol = symbols[first + i]
            fields = fields << self.widths[symbol] | values[first + i] + self.offsets[symbol]
            bits += self.widths[symbol]
        self.writer.put(fields, bits)

    def _count(self, mode: int, values: Array, symbols: Array) -> None:
        if mode == _BYTES:
            for i in range(len(values)):
                symbols[i] = values[i]
        else:
            for i in range(len(values)):
                symbols[i] = bucket_of(values[i])
        quarter = len(values) // _LANES
        for i in range(quarter):
            for lane in range(_LANES):
                self.counts[(1 + lane) * SYMBOLS + symbols[lane * quarter + i]] += 1
        for symbol in symbols[_LANES * quarter :]:
            self.counts[symbol] += 1
        for entry in range(SYMBOLS, len(self.counts)):
            self.counts[entry & SYMBOLS - 1] += self.counts[entry]

    def _lay_out(self, mode: int) -> None:
        self.group = 4
        for symbol in self.code.symbols[: self.code.used]:
            least, raw = (symbol, 0) if mode == _BYTES else (least_in(symbol), raw_bits(symbol))
            self.least[symbol], self.raw[symbol] = least, raw
            self.widths[symbol] = self.code.lengths[symbol] + raw
            self.offsets[symbol] = (self.code.word(symbol) << raw) - least
            if not 0 < 2 * self.widths[symbol] <= _AT_ONCE:
                self.group = 1
            elif raw:
                self.group = min(self.group, 2)

    @kernel
    def _read(self, values: Array) -> int:
        """Fill `values`, and return the mode."""
        reader, mode = self.reader, self._read_table(self.reader)
        quarter, bits = len(values) // _LANES, _size_bits(len(values))
        first = reader.position + (_LANES - 1) * bits
        second = first + reader.take(bits)
        third = second + reader.take(bits)
        fourth = third + reader.take(bits)
        ends, grouped = (second, third, fourth), quarter & -4 if self.group > 1 else 0
        first, second = self._read_lanes(first, second, values, quarter, grouped)
        third, fourth = self._read_lanes(third, fourth, values[2 * quarter :], quarter, grouped)
        first = self._read_each(first, values[grouped:quarter])
        second = self._read_each(second, values[quarter + grouped : 2 * quarter])
        third = self._read_each(third, values[2 * quarter + grouped : 3 * quarter])
        fourth = self._read_each(fourth, values[3 * quarter + grouped :])
        if first != ends[0] or second != ends[1] or third != ends[2] or fourth > reader.end:
            raise CorruptError("the Huffman codes do not end where their lanes do")
        reader.position = fourth
        reader.expect_end()
        return mode

    def _read_table(self, reader: BitReader) -> int:
        mode, code = reader.take(2), self.code
        if mode > _DISTANCES:
            raise CorruptError("a Huffman table has an unknown kind of symbol")
        code.read(reader, SYMBOLS if mode == _BYTES else BUCKETS)
        self._lay_out(mode)
        for symbol in code.symbols[: code.used]:
            start, entry = code.starts[symbol], symbol << 8 | self.widths[symbol]
            for i in range(start, start + (1 << LONGEST - code.lengths[symbol])):
                self.table[i] = entry
        return mode

    @out_of_line
    def _read_lanes(
        self, left: int, right: int, values: Array, quarter: int, count: int
    ) -> tuple[int, int]:
        """Read `count` fields from each of two lanes, and return the positions after them."""
        if self.group == 4:
            for i in range(0, count, 4):
                left = self._read_four(left, values, i)
                right = self._read_four(right, values, quarter + i)
        else:
            for i in range(0, count, 2):
                left = self._read_pair(left, values, i)
                right = self._read_pair(right, values, quarter + i)
        return left, right

    def _read_four(self, position: int, values: Array, first: int) -> int:
        word, entries = _bits_at(self.reader, position), 0
        for i in range(4):
            entry = self.table[shift_right(word, 64 - LONGEST)]
            values[first + i] = entry >> 8
            word <<= entry & 63
            entries += entry
        return position + (entries & 255)

    def _read_pair(self, position: int, values: Array, first: int) -> int:
        word = _bits_at(self.reader, position)
        for i in range(2):
            entry = self.table[shift_right(word, 64 - LONGEST)]
            values[first + i] = shift_right(word, -entry & 63) - self.offsets[entry >> 8]
            word <<= entry & 63
            position += entry & 255
        return position

    @out_of_line
    def _read_each(self, position: int, values: Array) -> int:
        for i in range(len(values)):
            entry = self.table[shift_right(_bits_at(self.reader, position), 64 - LONGEST)]
            symbol, position = entry >> 8, position + (entry & 255)
            word = _bits_at(self.reader, position - self.raw[symbol])
            values[i] = self.least[symbol] + (shift_right(word, 1) >> 63 - self.raw[symbol])
        return position


def _sample(values: Array, bounds: Array | int) -> tuple[Array, Array]:
    step = len(values) // _SAMPLE | 1
    values = values[::step].copy()
    return values, np.full(len(values), bounds) if isinstance(bounds, int) else bounds[
        ::step
    ].copy()


def _size_bits(count: int) -> int:
    """The bits that state the size of a lane."""
    return bit_length(_WIDEST * (count // _LANES))


def _bits_at(reader: BitReader, position: int) -> int:
    """At least 57 bits from a position on, at the top of a word. Past the end they are zeros."""
    return swap_bytes(load_word(reader.data, min(position, reader.end) >> 3)) << (position & 7)
