"""Run-length coding."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from lzloom.plugin import (
    Array,
    Buffer,
    Compiled,
    CorruptError,
    Job,
    Source,
    Stream,
    Transform,
    component,
    kernel,
)

_SPELLED = 3  # the bytes of a run that stand before its count
_LONGEST = _SPELLED + 255
_PIECE = 1 << 20
_CODED_PIECE = 1 << 14  # decodes to about a piece at most


@component("rle")
class Rle(Transform):
    """After three equal bytes, writes a byte that counts up to 255 more of them.

    At worst, the data grows by a third.
    """

    streams = True

    def start(self, job: Job) -> Stream:
        return _Runs()

    def restore(self, source: Source, job: Job) -> Iterator[Buffer]:
        runs = _Runs()
        for piece in source:
            for start in range(0, len(piece), _CODED_PIECE):
                coded = piece[start : start + _CODED_PIECE]
                output = np.empty(_LONGEST * (len(coded) // (_SPELLED + 1) + 2), np.uint8)
                yield output[: runs.expand(coded, output)].tobytes()
        if runs.length == _SPELLED:
            raise CorruptError("the last run lacks its count")


class _Runs(Compiled):
    byte: int
    length: int

    def __init__(self) -> None:
        self.byte = self.length = 0

    def feed(self, piece: memoryview) -> Iterator[Buffer]:
        for start in range(0, len(piece), _PIECE):
            data = piece[start : start + _PIECE]
            output = np.empty(len(data) + len(data) // _SPELLED + 1, np.uint8)
            yield output[: self._shorten(data, output)]

    def finish(self) -> Iterable[Buffer]:
        return [bytes([self.length - _SPELLED])] if self.length >= _SPELLED else []

    @kernel
    def _shorten(self, data: Array, output: Array) -> int:
        last, length, size = self.byte, self.length, 0
        for byte in data:
            if byte != last or length == _LONGEST:
                if length >= _SPELLED:
                    output[size] = length - _SPELLED
                    size += 1
                last, length = byte, 0
            length += 1
            if length <= _SPELLED:
                output[size] = byte
                size += 1
        self.byte, self.length = last, length
        return size

    @kernel
    def expand(self, coded: Array, output: Array) -> int:
        """Decode the next bytes, and return the size of their output."""
        last, length, size = self.byte, self.length, 0
        for byte in coded:
            if length == _SPELLED:
                for i in range(byte):
                    output[size + i] = last
                size, length = size + byte, 0
            else:
                output[size] = byte
                last, length, size = byte, length + 1 if byte == last else 1, size + 1
        self.byte, self.length = last, length
        return size
