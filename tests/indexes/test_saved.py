"""Saved indexes: what they hold, and what damage and forgery lead to."""

import io
import mmap
import random
import re
from pathlib import Path

import attrs
import numpy as np
import pytest

import lzloom
from lzloom._indexing.storage import IndexFile
from support import matrix
from support.texts import fibonacci, prose

FIXTURES = Path(__file__).parents[1] / "fixtures"
TEXT = prose(300) + fibonacci(200) + bytes(50)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "index"


def contents(path):
    return IndexFile.read(np.frombuffer(path.read_bytes(), np.uint8))


def forge(path, file):
    written = io.BytesIO()
    file.write(written.write)
    path.unlink()  # an index may still have it mapped
    path.write_bytes(written.getvalue())


def answers(index):
    return index.extract(), index.factorize("lzd", len(index) // 9).lengths.tolist()


@pytest.mark.parametrize("spec", matrix.quick(matrix.names("index"), matrix.specs("index")))
@pytest.mark.parametrize("text", [b"", b"\0", TEXT], ids=len)
def test_round_trip(spec, text, path):
    built = lzloom.build_index(text, spec)
    built.save(path)
    loaded, saved = lzloom.load_index(path), path.read_bytes()
    assert loaded.spec == re.sub(r", sorter: \w+", "", built.spec)  # it opens without its sorter
    assert answers(loaded) == answers(built)
    loaded.save(path)  # over the file that it has mapped
    assert path.read_bytes() == saved and loaded.extract() == text


def test_arrays_are_used_where_they_lie(path):
    lzloom.build_index(TEXT).save(path)
    index = lzloom.load_index(path)
    owner = index._state.suffixes()
    while not isinstance(owner, mmap.mmap):
        owner = owner.obj if isinstance(owner, memoryview) else owner.base
    expected = lzloom.factorize(TEXT[9:], "lexparse").lengths
    assert index.factorize("lexparse", 9).lengths.tolist() == expected.tolist()


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.lzi")), ids=lambda path: path.name)
def test_stored_files_open(path):
    index = lzloom.load_index(path)
    text = (FIXTURES / "original.bin").read_bytes()[:500]
    assert answers(index) == (text, lzloom.factorize(text[55:], "lzd").lengths.tolist())


def test_every_index_has_a_stored_file():
    stored = [matrix.build(contents(path).index, "index").name for path in FIXTURES.glob("*.lzi")]
    assert set(stored) == set(matrix.names("index"))


def test_any_damage_is_found(path):
    lzloom.build_index(b"abracadabra").save(path)
    good = path.read_bytes()
    flipped = (good[:i] + bytes([good[i] ^ 1 << i % 8]) + good[i + 1 :] for i in range(len(good)))
    for bad in (*(good[:size] for size in range(len(good))), *flipped, good + b"\0"):
        path.write_bytes(bad)
        with pytest.raises(lzloom.CorruptError):
            lzloom.load_index(path)


def test_causes(path):
    lzloom.build_index(b"abracadabra").save(path)
    good = path.read_bytes()
    for bad, cause in [
        (lzloom.compress(b"abc"), "not a saved lzloom index"),
        (good[:-1], "cut short"),
        (good[:4] + b"\2" + good[5:], "upgrade"),
        (good[:-1] + b"\1", "'rank_wavelet' is damaged"),
    ]:
        path.write_bytes(bad)
        with pytest.raises(lzloom.CorruptError, match=cause):
            lzloom.load_index(path)


@pytest.mark.parametrize(
    "change",
    [{"size": 1 << 50}, {"size": -1}, {"index": "lz78"}, {"index": ["os"]}, {"arrays": {}}],
    ids=str,
)
@pytest.mark.parametrize("spec", matrix.names("index"))
def test_forged_descriptions(spec, change, path):
    lzloom.build_index(TEXT, spec).save(path)
    forge(path, attrs.evolve(contents(path), **change))
    with pytest.raises(lzloom.CorruptError):
        lzloom.load_index(path).factorize("lzd", 0, 500)


def test_impossible_phrases_are_blamed_on_the_file(path):
    lzloom.build_index(TEXT).save(path)
    good = contents(path)
    backwards = good.arrays["suffixes"][::-1].copy()
    forge(path, attrs.evolve(good, arrays={**good.arrays, "suffixes": backwards}))
    with pytest.raises(lzloom.CorruptError, match="not that of any text"):
        lzloom.load_index(path).compress("lz77")


@pytest.mark.parametrize("shift", [-(10**6), 10**6])
def test_impossible_ranks_reach_no_stabbing_structure(shift, path):
    lzloom.build_index(TEXT).save(path)
    good = contents(path)
    forge(path, attrs.evolve(good, arrays={**good.arrays, "ranks": good.arrays["ranks"] + shift}))
    with pytest.raises(lzloom.CorruptError, match="ranks that its text does not have"):
        lzloom.load_index(path).factorize("lzd")


@pytest.mark.parametrize("spec", matrix.names("index"))
def test_forged_arrays_give_an_error_or_some_answer(spec, path):
    lzloom.build_index(TEXT, spec).save(path)
    good, rng, refused = contents(path), random.Random(8), 0
    for _ in range(150):
        name = rng.choice([name for name, array in good.arrays.items() if len(array)])
        array = good.arrays[name].copy()
        for _ in range(rng.choice([1, 5, 200])):
            array.view(np.uint8)[rng.randrange(array.nbytes)] = rng.choice([0, 1, 127, 128, 255])
        forge(path, attrs.evolve(good, arrays={**good.arrays, name: array}))
        try:
            index = lzloom.load_index(path)
            answers(index)
            if spec == "suffix_array":
                index.factorize("lexparse")
        except lzloom.CorruptError:
            refused += 1
    assert refused


@pytest.mark.parametrize("width", matrix.quick([1], [1, 2]))
@pytest.mark.parametrize("start", [0, 30])
@pytest.mark.parametrize("parser", matrix.quick(["lzd"], ["lzd", "lz77", "lexparse", "lzmw"]))
def test_phrases_of_another_text_are_not_written(parser, start, width, path):
    """Each part is sound by itself, so only decoding shows it."""
    lzloom.build_index(TEXT, width=width).save(path)
    good = contents(path)
    blob = lzloom.load_index(path).compress(parser, start, store=False)
    assert lzloom.decompress(blob) == TEXT[start * width :]
    text = good.arrays["text"].copy()
    text[320:480:14] ^= 64
    forge(path, attrs.evolve(good, arrays={**good.arrays, "text": text}))
    try:
        blob = lzloom.load_index(path).compress(parser, start, store=False)
    except lzloom.CorruptError as error:
        assert "not that of any text" in str(error)
    else:
        assert parser in ("lz77", "lexparse")  # their phrases may happen to be right
        assert lzloom.decompress(blob) == text.tobytes()[start * width :]


def test_contents_in_place_of_a_path(path):
    lzloom.build_index(TEXT).save(path)
    with pytest.raises(ValueError, match="not the contents of a file"):
        lzloom.load_index(path.read_bytes())
