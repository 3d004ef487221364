"""Targets: files that copy from a reference, which may be wrong, cut or forged itself."""

import functools
import hashlib
import json

import lzloom
from fuzz import mutations
from fuzz.cases import valid
from fuzz.files import compressed, framed, opened
from fuzz.phrases import forge_phrases, phrases
from fuzz.reading import read_somehow, whole
from lzloom_plugins.encoders.trained.head import HEAD_BYTES, head_of, tables_in
from support import forging, matrix
from support.texts import events, noise, prose

RECORDS = events(60)
OLD = noise(300) + prose(700)
NEW = OLD[600:] + prose(60, 1) + OLD[:150] + b"!" + OLD[151:400] + OLD[-40:] * 3
_PARSERS = ["rlz", "lzss", "{lzss: {repeats: true}}", "{lzss: {window: 40}}"]


@valid
def trained():
    return lzloom.train(RECORDS, 2048)


def forged_tables(rng):
    """The trained reference with other tables, mostly under a right checksum."""
    tables, way = bytearray(tables_in(trained())), rng.random()
    rest = trained()[HEAD_BYTES + len(tables) :]
    if way < 0.15:
        return mutations.of_bytes(rng, head_of(bytes(tables))) + rng.choice([rest, b""])
    if way < 0.4:
        return head_of(mutations.of_bytes(rng, tables)) + rest
    for _ in range(rng.choice([1, 1, 3])):  # neighbours change places, so codes may stay complete
        at = rng.randrange(len(tables) - 1)
        tables[at : at + 2] = tables[at + 1], tables[at]
    return head_of(bytes(tables)) + rest


@functools.cache
def specs(is_long):
    if not is_long:
        return ["rlz", "default", "small", "[lzss, adaptive]"]
    encoders = matrix.names("encoder")
    pairs = [f"[{p}, {e}]" for p in _PARSERS[1:3] for e in encoders if matrix.fits(p, e)]
    pairs += [f"[rlz, {encoder}]" for encoder in matrix.column_encoders()]
    blocks = "blocks: {size: 256, pipeline: [lzss, ans]}"
    return pairs + ["patch", "small", "rlz", "default", "fast", "lowmem", blocks] * 5


def _any_file(rng):
    """A text, its reference and their file."""
    spec = rng.choice(specs(rng.is_long))
    is_trained = spec == "small" and rng.random() < 0.7
    text, reference = (b"".join(RECORDS[:5]), trained()) if is_trained else (NEW, OLD)
    return text, reference, compressed(text, spec, reference=reference, store=False)


def _another(rng, reference):
    if reference is not OLD and rng.random() < 0.6:
        return forged_tables(rng)
    cut = reference[: rng.choice([0, 1, len(reference) - 1, rng.randrange(len(reference))])]
    return rng.choice([cut, cut, reference[len(cut) :], mutations.of_bytes(rng, reference)])


def forged_file(rng):
    """The reference is right, and the coded bytes or single values change."""
    if rng.random() < 0.4:
        parser = rng.choice(_PARSERS if rng.is_long else _PARSERS[:2])
        return forge_phrases(rng, NEW, *phrases(NEW, parser, reference=OLD), reference=OLD)
    text, reference, blob = _any_file(rng)
    description, run = opened(blob)
    blob = forging.forge(description, framed(rng, description, mutations.of_bytes(rng, run)), text)
    read_somehow(rng, blob, len(text), reference=reference)


def forged_reference(rng):
    """Another reference is refused, unless the header is made to ask for it."""
    text, reference, blob = _any_file(rng)
    other = _another(rng, reference)
    if rng.random() < 0.1:
        assert whole(rng, blob, reference=other) == text and other == reference
        return
    description, run = opened(blob)
    hashes = (hashlib.sha256(one).hexdigest() for one in (reference, other))
    description = json.loads(json.dumps(description).replace(*hashes))
    blob = forging.forge(description, framed(rng, description, run), text)
    read_somehow(rng, blob, len(text), reference=other)
