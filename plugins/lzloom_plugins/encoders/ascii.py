"""Decimal numbers, for people."""

from __future__ import annotations

import re

import numpy as np

from lzloom.plugin import Array, CorruptError, Encoder, component

_LINE = rb"(?:[0-9]{1,17}+(?: [0-9]{1,17}+)*+\n)?"


@component("ascii")
class Ascii(Encoder):
    """Writes each column of a batch as a line of decimal numbers, for debugging.

    Stored data never replaces it, however large it is. The container around the lines stays
    binary. A value whose bound is 1 is left out.
    """

    is_readable = True

    def encode(self, values: Array, bounds: Array) -> bytes:
        line = " ".join(map(str, values[bounds > 1].tolist()))
        return f"{line}\n".encode() if line else b""

    def decode(self, data: bytes, bounds: Array) -> Array:
        values, is_coded = np.zeros(len(bounds), np.int64), bounds > 1
        count = data.count(b" ") + bool(data)
        if count != is_coded.sum() or not re.fullmatch(_LINE, data):
            raise CorruptError("a column is not a line with one decimal number for each value")
        values[is_coded] = list(map(int, data.split()))
        return values
