"""Target: single values of phrases, which the encoder `ascii` lays open."""

import re

from fuzz import mutations
from fuzz.cases import valid
from fuzz.files import TEXTS, compressed, framed, opened, parsers
from fuzz.reading import read_somehow
from lzloom._pipeline.pipeline import resolved
from lzloom._registry.references import with_reference
from lzloom.plugin import varint
from support import forging, matrix

_ASCII_COLUMN = re.compile(rb"\d+( \d+)*\n")


def _column_at(run, place):
    """The stated bound or None, the values, and the end of a column of the encoder `ascii`."""
    number, start = mutations.varint_at(run, place)
    end = start + number
    if number and (end > len(run) or not _ASCII_COLUMN.fullmatch(run, start, end)):
        return number, *_column_at(run, start)[1:]
    return None, list(map(int, run[start:end].split())), end


@valid
def phrases(text, parser, **options):
    """The description of a file, and for each batch its count, its span and its columns."""
    description, run = opened(compressed(text, f"[{parser}, ascii]", store=False, **options))
    batches, place = [], 0
    family = resolved(with_reference(matrix.REGISTRY, parser, options.get("reference"))).decoders[0]
    while place < len(run):
        count, place = mutations.varint_at(run, place)
        span, place = mutations.varint_at(run, place)
        batches.append((count, span, []))
        for _ in family.columns:
            stated, values, place = _column_at(run, place)
            batches[-1][2].append((stated, values))
    assert b"".join(map(_coded, batches)) == run
    return description, batches


def _coded(batch):
    count, span, columns = batch
    pieces = [varint(count), varint(span)]
    for stated, values in columns:
        digits = " ".join(map(str, values)).encode() + b"\n" * bool(values)
        pieces += varint(stated) if stated else b"", varint(len(digits)), digits
    return b"".join(pieces)


def _with_another_value(rng, batch, start):
    """The stated bound follows the new value, and often the span does, to let it through."""
    count, span, columns = batch
    columns = [(stated, list(values)) for stated, values in columns]
    filled = [i for i, (_, values) in enumerate(columns) if values]
    row, way = rng.choice([0, count - 1, *rng.choices(range(count), k=3)]), rng.random()
    position = start + sum(columns[0][1][:row])  # if the first column holds lengths
    for place in filled if way < 0.1 else [rng.choice(filled)]:
        stated, values = columns[place]
        old = values[row % len(values)]
        near = max(0, rng.choice([position, row]) + rng.randint(-2, 2))
        new = rng.choice([0, near, rng.choice(values), *(mutations.number(rng, old),) * 2])
        for changed in range(len(values)) if way > 0.95 else [row % len(values)]:
            values[changed] = new
        columns[place] = stated and max(stated, new + 1), values
    spans = [span, span + new - old, sum(columns[0][1]), span + rng.randint(-3, 3)]
    return count, min(max(0, rng.choice([*spans, mutations.number(rng, span)])), 2**63), columns


def forged_phrases(rng):
    """Single values and the order of batches change, under right checksums."""
    text = rng.choice(TEXTS[:2])
    forge_phrases(rng, text, *phrases(text, rng.choice(parsers())))


def forge_phrases(rng, text, description, batches, **given):
    batches = mutations.of_list(rng, batches) if rng.random() < 0.15 else list(batches)
    for _ in range(rng.choice([1, 1, 2, 4]) if batches else 0):
        place = rng.randrange(len(batches))
        start = sum(span for _, span, _ in batches[:place])
        batches[place] = _with_another_value(rng, batches[place], start)
    frames = framed(rng, description, b"".join(map(_coded, batches)))
    read_somehow(rng, forging.forge(description, frames, text), len(text), **given)
