"""Reads ranges of a compressed file in place. Only the bound on the height changes."""

import tempfile
from pathlib import Path

import lzloom

text = lzloom.generate("mutated: {length: 200000, size: 2000, sigma: 26}")
sizes = {}

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "versions.lzl")
    for height in (4, 48):  # the most copies that a read follows for one byte
        parser = {"lzhb": {"height": height, "pick": "lowest", "append": True}}
        sizes[height] = path.write_bytes(lzloom.compress(text, {"addressable": {"parser": parser}}))
        assert lzloom.extract(path, 150_000, 150_100) == text[150_000:150_100]
        print(f"height {height}: {sizes[height]:,} bytes")

assert sizes[48] < sizes[4] < len(text)
