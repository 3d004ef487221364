"""Targets: `.lzl` and `.Z` files."""

import io
import json
import warnings

import lzloom
from fuzz import mutations
from fuzz.cases import valid
from fuzz.files import TEXTS, any_file, any_text, by_position, compressed, framed, groups, opened
from fuzz.reading import describe, explain, ranges, read_somehow, some_ranges, whole
from lzloom._container import shorthand
from lzloom._container.repair import ending_for_append
from support import forging
from support.flushing import flushed
from support.texts import noise


def damaged(rng):
    """The checksums are left alone. A whole member may be lost, doubled or added unseen."""
    text = any_text(rng)
    members = [any_file(rng, text, rng.random() < 0.3) for _ in range(rng.choice([1, 1, 2]))]
    if rng.random() < 0.15:
        blob = b"".join(mutations.of_list(rng, [p for m in members for p in forging.pieces(m)]))
    else:
        donor = any_file(rng, TEXTS[0])
        blob = mutations.of_bytes(rng, b"".join(members), donor[:-1])
    right, way = [text * count for count in range(1, 9)], rng.random()
    if way < 0.5:
        assert whole(rng, blob) in right
    elif way < 0.7:
        for start, stop, found in ranges(rng, blob, len(text)):
            assert found in [one[start:stop] for one in right]
    elif way < 0.9:
        start = rng.randrange(len(text))
        assert lzloom.extract(io.BytesIO(blob), start, len(text)) == text[start:]
    else:
        assert {member["original_bytes"] for member in describe(blob)} == {len(text)}


def _forged(rng, text, blob):
    """The file with other coded bytes, and the size that it states."""
    description, run = opened(blob)
    run = mutations.of_bytes(rng, run, opened(any_file(rng, TEXTS[1]))[1])
    frames = framed(rng, description, run)
    size = len(text) + rng.choice([0] * 9 + [rng.randint(-50, 50)])
    return forging.forge(description, frames, text, rng.choice([1, 2, 2]), size=size), size


def forged_run(rng):
    """The coded bytes change, under right checksums."""
    text = any_text(rng)
    read_somehow(rng, *_forged(rng, text, any_file(rng, text)))


def forged_ranges(rng):
    """The same for a file that is read in place, where no checksum of the original helps."""
    text = any_text(rng)
    spec = rng.choice(rng.choice(by_position()))
    blob, size = _forged(rng, text, compressed(text, spec, store=False))
    count = rng.choice([1, 1, 1, 2])
    some_ranges(rng, blob * count, size * count)


def explained(rng):
    """A sound or forged file is explained."""
    text = rng.choice(TEXTS)
    blob = any_file(rng, text) if rng.is_long else compressed(text, "lzw", store=False)
    if rng.random() < 0.5:
        return explain(rng, *_forged(rng, text, blob))
    description, run = opened(blob)
    frames = framed(rng, description, run)
    description["spec"] = rng.choice([*rng.choice(groups()), *mutations.ODDITIES])
    if rng.random() < 0.5:
        description = mutations.of_tree(rng, description)
    blob = forging.forge(description, frames, text)
    describe(blob)
    explain(rng, blob, len(text))


def forged_header(rng):
    """The description, the frames' order or the stated size change, under right checksums."""
    text = any_text(rng)
    description, run = opened(any_file(rng, text))
    frames, way, size = framed(rng, description, run), rng.random(), None
    if way < 0.6:
        description["decode"] = mutations.of_tree(rng, description["decode"])
    elif way < 0.8:
        description = mutations.of_tree(rng, {"page": 4096, "plugins": {"bit": "a"}} | description)
    elif way < 0.85:
        text_of = rng.choice([str.encode, shorthand.shorten])
        description = mutations.of_bytes(rng, text_of(json.dumps(description, separators=",:")))
    elif way < 0.93:
        other = rng.randint(1, 5), rng.choice([b"", text[:20], frames[0][1]])
        frames = mutations.of_list(rng, [*frames, other, other][: len(frames) + rng.randrange(3)])
    else:
        size = rng.choice([mutations.number(rng, len(text)), 2**64 - 1])
    blob = forging.forge(description, frames, text, rng.choice([1, 2, 2]), size=size)
    read_somehow(rng, blob * rng.choice([1, 1, 1, 2]), len(text))


@valid
def _flushed(text, spec, step):
    return flushed(spec, [text[at : at + step] for at in range(0, len(text), step)])[0]


def flushed_file(rng):
    """A flushed file is damaged, cut or reframed. Then it is read, or made ready for more."""
    text, spec = rng.choice(TEXTS[1:]), rng.choice(["default", "lowmem", "lzw", "seekable"])
    blob, way = _flushed(text, spec, rng.choice([40, 300])), rng.random()
    if way < 0.3 and spec != "seekable":
        description, frames = forging.opened(blob)
        blob = forging.forge(description, mutations.of_list(rng, frames), text)
    elif way < 0.6:
        blob = mutations.of_bytes(rng, blob)
    blob = blob[: rng.choice([len(blob), rng.randint(0, len(blob))])]
    if rng.random() < 0.5:
        return read_somehow(rng, blob, len(text))
    with warnings.catch_warnings(action="ignore"):
        end, ending = ending_for_append(io.BytesIO(blob), None)
    found = whole(rng, blob[:end] + ending + lzloom.compress(b"more"))
    assert found.endswith(b"more") and (way < 0.6 or text.startswith(found[:-4]))


def unix(rng):
    """A `.Z` file has no checksum. The longest text fills a dictionary of 10 bits."""
    text = rng.choice([*TEXTS, TEXTS[2] + noise(500)])
    blob = compressed(text, "lzw", format="Z", bits=rng.choice([10, 10, 12, 16]))
    flags = rng.choice([blob[2], blob[2], blob[2] & 127, rng.randrange(256)])
    read_somehow(rng, blob[:2] + mutations.of_bytes(rng, bytes([flags]) + blob[3:]), len(text))
