"""A parser. It names a phrase family, so it needs no decoder and every encoder serves it."""

import re

import lzloom
from lzloom.plugin import Batch, Parser, component


@component("words")
class Words(Parser):
    """Copies each word from its last occurrence, and spells out a new one."""

    def family(self):
        return "copies"  # a phrase of length 1 is its `byte`, and a longer one has a `source`

    def parse(self, text, job):
        last, rows = {}, []
        for match in re.finditer(rb"\w+ ?|\W", text):
            word = match[0]
            if len(word) > 1 and word in last:
                rows.append((len(word), last[word], 0))
            else:
                rows += [(1, 0, byte) for byte in word]
            last[word] = match.start()
        if rows:
            lengths, sources, literals = zip(*rows, strict=True)
            yield Batch(lengths, length=lengths, source=sources, byte=literals)


if __name__ == "__main__":
    registry = lzloom.Registry(plugins=[__file__])
    text = b"to be or not to be "
    assert lzloom.factorize(text, "words", registry=registry).lengths.tolist() == [1] * 13 + [3, 3]
    blob = lzloom.compress(text, "[words, huffman]", store=False, registry=registry)
    assert lzloom.decompress(blob) == text
