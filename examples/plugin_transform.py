"""A transform: any reversible stage from bytes to bytes."""

import lzloom
from lzloom.plugin import Transform, component


@component("reverse_lines")
class ReverseLines(Transform):
    """Reverses each line, so that lines with a common end get a common start."""

    def encode(self, data):
        return b"\n".join(line[::-1] for line in data.split(b"\n"))

    def decode(self, data):
        return self.encode(data)


if __name__ == "__main__":
    registry = lzloom.Registry(plugins=[__file__])
    assert ReverseLines().encode(b"ab\ncde") == b"ba\nedc"
    text = b"".join(b"host%d.example.org\n" % number for number in range(500))
    blob = lzloom.compress(text, "[reverse_lines, lzw]", store=False, registry=registry)
    assert lzloom.decompress(blob, registry=registry) == text
