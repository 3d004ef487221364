"""Composes a compressor, changing one part at a time."""

import lzloom

text = lzloom.generate("mutated: {length: 100000, size: 2000, sigma: 26}")


def size(spec):
    blob = lzloom.compress(text, spec, store=False)
    assert lzloom.decompress(blob) == text
    print(f"{len(blob):7,} bytes  {spec}")
    return len(blob)


# Another parser: LZ77 copies a whole repeat, where LZ78 learns it byte by byte.
assert size("[lz77, bit]") < size("[lz78, bit]") / 5

# Another encoder for one column: most lengths are small, though their bound is not.
assert size("[lz77, {columns: {length: elias_gamma}}]") < size("[lz77, bit]")

# A transform in front: sorting by context brings equal bytes together.
assert size("[bwt, mtf, rle, huffman]") < size("[mtf, rle, huffman]") / 5

# Blocks bound the memory, and lose the repeats between them.
assert size({"blocks": {"size": "10KiB", "pipeline": "lz77"}}) > size("lz77")
