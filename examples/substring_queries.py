"""Indexes a text once, and then factorizes ranges of it as texts of their own."""

import lzloom

text = lzloom.generate("fibonacci: {length: 100000}")
index = lzloom.build_index(text, "cdawg")
assert index.nbytes < len(text) / 50  # and it replaces the text

for start, stop in [(0, 100), (500, 20_000), (31_415, 92_653)]:
    phrases = index.factorize("lz78", start, stop)
    assert phrases.lengths.tolist() == lzloom.factorize(text[start:stop], "lz78").lengths.tolist()
    print(f"{start}:{stop} has {len(phrases)} phrases")
