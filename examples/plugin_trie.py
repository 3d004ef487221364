"""The tutorial's trie, plain and compiled. A trie changes the speed, and never the phrases."""

from pathlib import Path

import lzloom

folder = Path(__file__).with_name("tries")
registry = lzloom.Registry(plugins=[folder / "plain.py", folder / "compiled.py"])
text = lzloom.generate("random: {length: 20000, sigma: 26}")
expected = lzloom.factorize(text, "lz78").lengths.tolist()

for trie in ("plain_tst", "compiled_tst"):
    spec = {"lz78": {"trie": trie}}
    assert lzloom.factorize(text, spec, registry=registry).lengths.tolist() == expected
    blob = lzloom.compress(text, spec, store=False, registry=registry)
    assert lzloom.decompress(blob) == text  # decoding needs no trie, and so no plugin
