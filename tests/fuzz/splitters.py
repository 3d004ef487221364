"""Targets: the streams of a splitter's block, and the fields that state their types and sizes."""

import json

import numpy as np

from fuzz import mutations, structured
from fuzz.cases import valid
from fuzz.files import compressed, framed, opened
from fuzz.reading import read_somehow
from lzloom._model.job import Job
from lzloom._pipeline.split_format import BYTES, STORED, TYPES, Coded
from lzloom.plugin import Source, varint
from support import forging, matrix


def _any_block(rng):
    name = rng.choice([*matrix.names("splitter"), "csv", "numbers"])
    options, text = rng.choice(structured.for_splitter(name))
    return json.dumps({name: options}), text


@valid
def _streams(spec, text):
    """A description for the splitter, and the streams of the text as stored ones."""
    streams = matrix.build(spec, "splitter").layout(text, Job()).split(text)
    assert streams, f"{spec} finds nothing in its text"
    types = {n: TYPES.index(s.dtype.str) for n, s in streams.items() if isinstance(s, np.ndarray)}
    bodies = {name: memoryview(stream).tobytes() for name, stream in streams.items()}
    stored = [Coded(n, types.get(n, BYTES), len(b), STORED, b) for n, b in bodies.items()]
    return opened(compressed(text, spec, store=False))[0], stored


def _with_other_values(rng, stream):
    body, type_, way = stream.body, stream.type, rng.random()
    if way < 0.08:
        type_ = rng.randrange(len(TYPES))
    elif type_ == BYTES or way < 0.3:
        body = mutations.of_bytes(rng, body)
    else:
        values = np.frombuffer(body, TYPES[type_].replace("f", "u"))
        if way < 0.5 and "f" not in TYPES[type_]:  # room for any number
            type_ = TYPES.index(rng.choice(["<i8", "<u8"]))
            values = values.astype(TYPES[type_])
        body = mutations.of_array(rng, values).tobytes()
    size = len(body) - (len(body) % np.dtype(TYPES[type_]).itemsize if type_ else 0)
    return stream._replace(type=type_, size=size, body=body[:size])


def _read_block(rng, description, text, streams):
    size = len(text) if rng.random() < 0.85 else mutations.number(rng, len(text))
    pieces = [piece for stream in streams for piece in stream.pieces()]
    run = b"".join([varint(size), varint(len(streams)), *pieces]) * rng.choice([1] * 19 + [2])
    read_somehow(rng, forging.forge(description, framed(rng, description, run), text), len(text))


def forged_streams(rng):
    """Streams are stored, so that `join` gets whatever values they are given."""
    spec, text = _any_block(rng)
    description, streams = _streams(spec, text)
    streams = list(streams)
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        place = rng.choice([0, *rng.choices(range(len(streams)), k=3)])
        streams[place] = _with_other_values(rng, streams[place])
    _read_block(
        rng, description, text, mutations.of_list(rng, streams) if rng.random() < 0.1 else streams
    )


@valid
def _coded_streams(spec, text):
    description, run = opened(compressed(text, spec, store=False))
    source = Source([run])
    assert source.read_varint() == len(text)
    return description, [Coded.read(source) for _ in range(source.read_varint())]


def forged_layout(rng):
    """A coded stream states another name, type, size or pipeline, or has another's coding."""
    spec, text = _any_block(rng)
    description, streams = _coded_streams(spec, text)
    streams, place, other = list(streams), rng.randrange(len(streams)), rng.choice(streams)
    stream = streams[place]
    changes = [
        {"name": rng.choice(["", other.name, "#repeats", "residues", "rest", "<\0é"])},
        {"type": rng.randrange(len(TYPES) + 1)},
        {"size": mutations.number(rng, stream.size)},
        {"choice": rng.randrange(4)},
        {"body": mutations.of_bytes(rng, stream.body, other.body)},
        other._asdict() | {"name": stream.name},
    ]
    streams[place] = stream._replace(**rng.choice(changes))
    _read_block(rng, description, text, streams)
