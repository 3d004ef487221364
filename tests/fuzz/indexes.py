"""Targets: saved indexes. Their kernels always check bounds."""

import contextlib
import functools
import io
import json
import struct
import zlib

import attrs
import numpy as np

import lzloom
from fuzz import mutations, reach
from fuzz.cases import valid
from lzloom._cli.factorization import _table
from lzloom._cli.indexing import index_facts, index_text
from lzloom._indexing.storage import IndexFile
from lzloom._indexing.text_index import index_of, indexed
from lzloom._model.options import options_of
from lzloom._model.symbols import as_symbols
from support import matrix
from support.texts import fibonacci, prose

TEXTS = [prose(100), prose(200) + fibonacci(200) + bytes(52), fibonacci(1100)]
PARSERS = [n for n in matrix.names("parser") if matrix.COMPONENTS[n].range_needs]


@valid
def _file(text, spec, width):
    return indexed(lzloom.build_index(text, spec, width=width)).as_file()


@functools.cache
def _wide_indexes():
    found = []
    for name in matrix.names("index"):
        with contextlib.suppress(lzloom.SpecError):
            index_of(name, matrix.REGISTRY, 2)
            found.append(name)
    return found


def _any_file(rng, text):
    if rng.is_long and rng.random() < 0.2:
        return _file(text, rng.choice(_wide_indexes()), rng.choice([2, 4]))
    return _file(
        text, rng.choice(matrix.specs("index") if rng.is_long else matrix.names("index")), 1
    )


def _written(file):
    output = io.BytesIO()
    file.write(output.write)
    return output.getvalue()


def _loaded(blob, folder):
    path = folder / "index"
    path.unlink(missing_ok=True)  # an index may still have it mapped
    path.write_bytes(blob)
    return lzloom.load_index(path)


@valid
def _forms(parser):
    forms = matrix.with_every_flag(parser)
    if "stabbing" in options_of(matrix.COMPONENTS[parser]):
        forms += [f"{parser}: {{stabbing: {name}}}" for name in matrix.names("stabbing")]
    return forms


def _parser(rng, index):
    offers = set(index._component.offers)
    fitting = [name for name in PARSERS if offers >= set(matrix.COMPONENTS[name].range_needs)]
    return rng.choice(_forms(rng.choice(fitting))) if rng.is_long else "lzd"


def _as_printed(index, phrases, first):
    """What `lzloom factorize --index` does."""

    def text(start, stop):
        return as_symbols(index.extract(first + start, first + stop), index.width)

    "".join(_table(phrases, text)).encode()


def _check_written(blob, text):
    try:
        with reach.apart():
            assert lzloom.decompress(blob) == text, "the file holds another text"
    except lzloom.Error as error:
        raise AssertionError(f"it wrote a file that does not decode: {error}") from error


def _query(rng, index):
    start = rng.choice([0, rng.randint(0, len(index))])
    stop, way = min(len(index), start + rng.choice([1, 40, 2000, 2000])), rng.random()
    if way < 0.2:
        assert len(index.extract(start, stop)) == (stop - start) * index.width
    elif way < 0.6:
        phrases = index.factorize(_parser(rng, index), start, stop)
        assert phrases.lengths.sum() == stop - start
        assert phrases.heights is None or len(phrases.heights) == stop - start
        if way < 0.25:
            _as_printed(index, phrases, start)
    elif way < 0.97 or not rng.is_long:
        with reach.apart():
            blob = index.compress(_parser(rng, index), start, stop, store=rng.random() < 0.2)
        _check_written(blob, index.extract(start, stop))
    else:
        assert index.nbytes >= 0
        _check_saved(index, rng.folder / "copy")


def _check_saved(index, path):
    """An index that loaded gives a copy that loads, or none."""
    path.unlink(missing_ok=True)
    try:
        index.save(path)
    except lzloom.Error:
        assert not path.exists(), "a refused index left a file"
        raise
    try:
        lzloom.load_index(path)
    except lzloom.Error as error:
        raise AssertionError(f"it saved an index that does not load: {error}") from error


def damaged(rng):
    """The checksums are left alone."""
    text = rng.choice(TEXTS)
    good = _written(_any_file(rng, text))
    blob = mutations.of_bytes(rng, good)
    assert _loaded(blob, rng.folder).extract() == text and blob == good


def forged_arrays(rng):
    """The arrays change, under right checksums."""
    file = _any_file(rng, rng.choice(TEXTS))
    names = rng.choices(list(file.arrays), k=rng.choice([1, 1, 1, 2, 4]))
    arrays = {**file.arrays, **{name: mutations.of_array(rng, file.arrays[name]) for name in names}}
    index = _loaded(_written(attrs.evolve(file, arrays=arrays)), rng.folder)
    for _ in range(2):
        _query(rng, index)


def forged_header(rng):
    """The description changes, under a right checksum."""
    blob = _written(_any_file(rng, rng.choice(TEXTS)))
    end = 7 + int.from_bytes(blob[5:7], "little")
    description, body = json.loads(blob[7:end]), blob[end + 4 + -(end + 4) % 64 :]
    key = rng.choice(["index", "index", "size", "size", "arrays", "plugins", "width"])
    description[key] = mutations.of_tree(
        rng, ({"plugins": {"cdawg": "a"}, "width": 1} | description)[key]
    )
    text = json.dumps(description).encode()
    header = blob[:5] + struct.pack("<H", len(text)) + text
    header += struct.pack("<I", zlib.crc32(header))
    blob = header + bytes(-len(header) % 64) + body
    facts = index_facts("file", IndexFile.read(np.frombuffer(blob, np.uint8)))  # `lzloom info`
    (json.dumps(facts) + index_text(facts)).encode()
    _query(rng, _loaded(blob, rng.folder))
