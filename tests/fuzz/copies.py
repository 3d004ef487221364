"""Target: copies at distances of 1 to 32 that run up to the end of the caller's buffer."""

import functools
import random

from fuzz import mutations
from fuzz.cases import valid
from fuzz.files import compressed, framed, opened, parsers
from fuzz.reading import into_buffer
from lzloom._pipeline.pipeline import resolved
from support import forging, matrix

DISTANCES = range(1, 33)
_FAMILIES = ("sequences", "repeats")


@functools.cache
def specs():
    """Each family of sequences with each encoder, and the levels that are fast to write."""
    pairs = [
        f"[{parser}, {encoder}]"
        for parser in parsers()
        if resolved(matrix.REGISTRY.pipeline(parser)).decoders[0].name in _FAMILIES
        for encoder in matrix.names("encoder")
        if matrix.fits(parser, encoder)
    ]
    return [*pairs, "fast", "default", "high", "lowmem", "long"]


@functools.cache
def text_of(distance, seed):
    """Copies of lengths around those of wide moves. The last has this distance."""
    rng, text = random.Random(100 * seed + distance), b""
    for period in [*rng.choices(DISTANCES, k=rng.choice([0, 2, 40])), distance]:
        length = rng.choice([16, 32, 48, 64, 96, 300]) + rng.randint(-8, 8)
        text += rng.randbytes(rng.choice([0, 1, 31, 33]))
        text += (rng.randbytes(period) * length)[: period + length]
    return text + rng.randbytes(rng.choice([0, 0, 0, 1, 15, 33]))


def at_the_end(rng):
    """A sound file fills its buffer exactly, and a forged one writes nowhere else."""
    text = text_of(rng.choice(DISTANCES), rng.randrange(8 if rng.is_long else 1))
    blob = compressed(text, rng.choice(specs()), store=False)
    if rng.random() < 0.15:
        assert valid(into_buffer)(blob, len(text)) == text
        return
    description, run = opened(blob)
    frames = framed(rng, description, mutations.of_bytes(rng, run))
    size = len(text) - rng.choice([0, 0, 0, 1, rng.randrange(min(70, len(text)))])
    assert into_buffer(forging.forge(description, frames, text, size=size), size) == text
