"""Targets: the bare records of a `Codec`, and its trained reference."""

import zlib

import lzloom
from fuzz import mutations
from fuzz.cases import valid
from fuzz.files import TEXTS, groups
from fuzz.reading import MAX_SIZE
from fuzz.references import RECORDS, forged_tables, trained
from lzloom._records.compiled import LONGEST
from support.texts import fibonacci

_TEXTS = [*RECORDS[:6], b"".join(RECORDS[:9]), TEXTS[1], bytes(900)]
_LONG = [fibonacci(LONGEST), fibonacci(LONGEST + 1)]  # around what the kernels for records take


@valid
def _codec(spec, has_reference):
    return lzloom.Codec(spec, reference=trained() if has_reference else None)


@valid
def _record(codec, text):
    return codec.compress(text)


def _any_codec(rng):
    if rng.is_long and rng.random() < 0.15:
        return _codec(rng.choice(rng.choice(groups())), False)
    others = ["default", "fast", "[lzss, trained]"] if rng.is_long else []
    return _codec(rng.choice(["small"] * 6 + others), rng.random() < 0.7)


def _sealed(codec, body, original):
    check = zlib.crc32(body, codec._coding.seed) ^ zlib.crc32(original) & 0xFFFF
    return body + check.to_bytes(4, "little")


def _meaning(codec, body):
    """What the general decoder makes of a body, or None."""
    try:
        return b"".join(map(bytes, codec._coding._undo(body, MAX_SIZE)))
    except (lzloom.CorruptError, lzloom.LimitError):
        return None


def _read(rng, codec, record, limit=MAX_SIZE):
    """Alone, or among sound records, which it must leave as they are."""
    if rng.random() < 0.5:
        return codec.decompress(record, limit)
    texts = [text for text in rng.choices(_TEXTS, k=rng.randrange(4)) if len(text) <= limit]
    records, place = [_record(codec, text) for text in texts], rng.randint(0, len(texts))
    found = codec.decompress_many([*records[:place], record, *records[place:]], limit)
    original = found.pop(place)
    assert found == texts, "a neighbour changed"
    return original


def forged(rng):
    """The body changes, under a right checksum. Each way to read it must give the same."""
    codec = _any_codec(rng)
    text = rng.choice(_LONG if rng.is_long and rng.random() < 0.02 else _TEXTS)
    record = _record(codec, text)
    if rng.random() < 0.1:
        assert _read(rng, codec, mutations.of_bytes(rng, record)) == text
        return
    body = mutations.of_bytes(rng, record[:-4], _record(codec, _TEXTS[0]))
    meaning, limit = _meaning(codec, body), rng.choice([MAX_SIZE] * 4 + [len(text), 50])
    try:
        found = _read(rng, codec, _sealed(codec, body, text if meaning is None else meaning), limit)
    except lzloom.Error:
        assert meaning is None or len(meaning) > limit or limit < MAX_SIZE, "a sound one is refused"
        raise
    finally:
        assert codec.decompress(record) == text, "the codec is spoiled"
    assert len(found) <= limit and found == (text if meaning is None else meaning)


def forged_training(rng):
    """Tables that are accepted code every text, and cannot be led astray by another's record."""
    codec, text = lzloom.Codec(reference=forged_tables(rng)), rng.choice(_TEXTS)
    try:
        assert codec.decompress(codec.compress(text)) == text
    except lzloom.Error as error:
        raise AssertionError(f"accepted tables do not work: {error}") from error
    record = _sealed(codec, _record(_codec("small", True), text)[:-4], text)
    codec.decompress_many([record], MAX_SIZE)  # `_read` would keep each codec alive
