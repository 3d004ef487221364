"""Target: `.lzl` files of wide symbols. A quick run interprets, and compiles nothing."""

import contextlib
import functools

import lzloom
from fuzz import mutations
from fuzz.copies import DISTANCES, text_of
from fuzz.files import compressed, framed, opened, parsers
from fuzz.phrases import forge_phrases, phrases
from fuzz.reading import MAX_SIZE, into_buffer, read_somehow
from lzloom._kernels import interpreting
from lzloom._pipeline.pipeline import widened
from support import forging, matrix
from support.texts import fibonacci

TEXT = fibonacci(120) + bytes(8) + b"\xff" * 8


@functools.cache
def wide_parsers():
    """One for each family that takes wide symbols."""
    found = []
    for parser in parsers():
        with contextlib.suppress(lzloom.SpecError):
            widened(matrix.REGISTRY.pipeline(parser), 2)
            found.append(parser)
    return found


def forged(rng):
    """The coded bytes, single values or the stated width change, under right checksums."""
    width, parser, text = rng.choice([2, 4]), rng.choice(wide_parsers()), TEXT
    specs = [parser] * 9 + ["blocks: {size: 64, pipeline: lzw}"]
    if rng.is_long:
        text = rng.choice([TEXT, text_of(rng.choice(DISTANCES), 0)])
        text = text[len(text) % width :]
        specs += [f"[{parser}, {encoder}]" for encoder in matrix.column_encoders()]
    with contextlib.nullcontext() if rng.is_long else interpreting():
        if rng.random() < 0.4:
            return forge_phrases(rng, text, *phrases(text, parser, width=width))
        description, run = opened(compressed(text, rng.choice(specs), width=width, store=False))
        if rng.random() < 0.2:
            description["width"] = rng.choice([0, 1, 2, 3, 4, 8, -2, 2.0, True, "2", None, [4]])
        else:
            run = mutations.of_bytes(rng, run)
        blob = forging.forge(description, framed(rng, description, run), text, 2)
        if (way := rng.random()) < 0.3:
            read_somehow(rng, blob, len(text))
        elif way < 0.6:
            assert into_buffer(blob, len(text)) == text
        else:
            assert lzloom.decompress(blob, MAX_SIZE, low_memory=rng.random() < 0.4) == text
