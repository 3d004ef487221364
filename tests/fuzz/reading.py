"""The ways to read an `.lzl` or `.Z` file. `given` may hold a reference."""

import contextlib
import io
import json

import lzloom
from lzloom._cli.inspection import _as_text, _facts
from lzloom._container.intake import Intake
from lzloom._container.reader import survey
from lzloom._fitting.explaining import explained
from lzloom._fitting.explaining.excerpts import Excerpts
from lzloom._fitting.explaining.page import page
from lzloom._registry.registry import or_standard

MAX_SIZE = 1 << 18
_MARGIN = b"\xee" * 128


def whole(rng, blob, **given):
    given |= {"threads": rng.choice([1] * 19 + [2]), "low_memory": rng.random() < 0.4}
    return lzloom.decompress(blob, MAX_SIZE, **given)


def into_buffer(blob, size, **given):
    """Decode into exactly so many bytes. Those around them must stay, also after an error."""
    around = bytearray(_MARGIN + bytes(size) + _MARGIN)
    buffer = memoryview(around)[len(_MARGIN) : -len(_MARGIN)]
    try:
        return bytes(buffer[: lzloom.decompress_into(blob, buffer, **given)])
    finally:
        assert around.startswith(_MARGIN) and around.endswith(_MARGIN), "it left its buffer"


def ranges(rng, blob, size, **given):
    """Yield the start, the stop and the bytes of a few ranges."""
    spans = [(rng.randrange(max(1, size)), rng.choice([1, 30, 2000])) for _ in range(2)]
    given["max_size"] = MAX_SIZE
    if rng.random() < 0.3:
        start, count = spans[0]
        yield start, start + count, lzloom.extract(io.BytesIO(blob), start, start + count, **given)
        return
    with lzloom.open(io.BytesIO(blob), low_memory=rng.random() < 0.3, **given) as file:
        for start, count in spans:
            file.seek(start)
            yield start, start + count, file.read(count)
        if rng.random() < 0.3:
            file.seek(0, io.SEEK_END)


def some_ranges(rng, blob, size, **given):
    for start, stop, found in ranges(rng, blob, size, **given):
        assert len(found) <= stop - start


def describe(blob):
    """What `lzloom info` does."""
    members = [_facts(member) for member in survey(io.BytesIO(blob))]
    json.dumps(members)
    _as_text(members[0] | {"file": "file", "members": members}).encode()
    return members


def explain(rng, blob, size, **given):
    """What `lzloom explain` does. It has no `max_size`, so it gets no file that honestly swells."""
    with contextlib.suppress(lzloom.CorruptError):
        lzloom.decompress(blob, MAX_SIZE, **given)
    start = rng.choice([0, rng.randrange(max(1, size))])
    excerpts = rng.choice([None, Excerpts(start, start + 50)])
    source = Intake(io.BytesIO(blob))
    tree = explained(source, len(blob), None, or_standard(None), excerpts=excerpts, **given)
    str(tree).encode()
    if excerpts:
        page("file", tree, excerpts.joined()).encode()


def read_somehow(rng, blob, size, **given):
    way = rng.random()
    if way < (0.6 if b'"page"' in blob else 0.15):
        some_ranges(rng, blob, size, **given)
    elif way > 0.98:
        describe(blob)
    elif way > 0.94 and rng.is_long:
        explain(rng, blob, size, **given)
    elif way > 0.7:
        into_buffer(blob, size, **given)
    else:
        assert len(whole(rng, blob, **given)) <= MAX_SIZE
