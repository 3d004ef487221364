"""An encoder. It gets a column of integers, and a bound above each that the decoder knows too."""

import lzloom
from lzloom.plugin import CorruptError, Encoder, component


@component("whole_bytes")
class WholeBytes(Encoder):
    """Writes each value in the whole bytes that its bound needs."""

    def encode(self, values, bounds):
        return b"".join(map(int.to_bytes, values.tolist(), widths(bounds)))

    def decode(self, data, bounds):
        values, start = [], 0
        for width in widths(bounds):
            values.append(int.from_bytes(data[start : start + width]))
            start += width
        if start != len(data):
            raise CorruptError("a column has the wrong size")
        return values


def widths(bounds):
    return [((bound - 1).bit_length() + 7) // 8 for bound in bounds.tolist()]


if __name__ == "__main__":
    registry = lzloom.Registry(plugins=[__file__])
    text = lzloom.generate("fibonacci: {length: 50000}")
    blob = lzloom.compress(text, "[lzw, whole_bytes]", store=False, registry=registry)
    assert lzloom.decompress(blob, registry=registry) == text
    assert len(lzloom.compress(text, "[lzw, bit]")) < len(blob) < len(text)
