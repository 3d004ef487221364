"""LZD and LZMW: their columns, their streams, and their decoders on forged phrases."""

import itertools
import random

import numpy as np
import pytest

import lzloom
from lzloom.plugin import CodedBatch, Job
from support import matrix
from support.oracles import expected_phrases, phrases_of
from support.texts import fibonacci, noise, prose, short_texts

SPECS = ["lzd", "lzd: {empty_first: true}", "lzmw"]
BYTES = [bytes([byte]) for byte in range(256)]
A = 1 + ord("a")


def rows_of(columns):
    return list(zip(*(values.tolist() for values in columns.values()), strict=True))


def dictionary(family, phrases):
    """The string of each value that may follow these phrases."""
    if family == "lzd_pairs":
        return [b"", *BYTES, *phrases]
    return [*BYTES, *map(b"".join, itertools.pairwise(phrases))]


def spell(family, rows):
    phrases = []
    for row in rows:
        strings = dictionary(family, phrases)
        phrases.append(b"".join(strings[value] for value in row))
    return phrases


def decode(family, rows, span):
    component = matrix.build(family, "family")
    columns = dict(zip(component.columns, np.array(rows).T.copy(), strict=True))
    return component.decode(iter([CodedBatch(0, len(rows), 0, span, columns)]), Job())


def doubling(family, count):
    """Phrases that each repeat the newest entry."""
    if family == "lzd_pairs":
        return [(A, A), *((257 + k, 257 + k) for k in range(count - 1))]
    return [(97,), (97,), *((256 + k,) for k in range(count - 2))]


@pytest.mark.parametrize(
    ("spec", "text", "rows"),
    [
        ("lzd", b"ababbababbabb", [(98, 99), (257, 99), (257, 258), (258, 0)]),
        ("lzd", b"aa\0", [(98, 98), (1, 0)]),
        (SPECS[1], b"abaabaabc", [(0, 98), (0, 99), (257, 257), (258, 259), (258, 100)]),
        ("lzmw", b"ababbababbabb", [(97,), (98,), (256,), (257,), (258,), (98,)]),
    ],
)
def test_columns_of_the_examples(spec, text, rows):
    assert rows_of(lzloom.factorize(text, spec).columns) == rows


def test_lzmw_uses_the_oldest_of_equal_entries():
    repeats = 0
    for text in short_texts(200):
        result = lzloom.factorize(text, "lzmw")
        phrases = phrases_of(result, text)
        strings = dictionary("lzmw_codes", phrases)
        assert result.columns["code"].tolist() == [strings.index(phrase) for phrase in phrases]
        repeats += sum(strings.count(phrase) > 1 for phrase in phrases)
    assert repeats


@pytest.mark.parametrize("spec", SPECS)
def test_long_labels_split_anywhere_when_fed_byte_by_byte(spec):
    rng, parser = random.Random(0), matrix.build(spec, "parser")
    for base in (fibonacci(90), noise(60, letters=2), bytes(70) + b"\1"):
        text = b"".join(base[rng.randrange(3) : rng.randrange(len(base) + 1)] for _ in range(60))
        stream = parser.start(Job())
        batches = [b for i in range(len(text)) for b in stream.feed(memoryview(text)[i : i + 1])]
        rows = [row for batch in (*batches, *stream.finish()) for row in rows_of(batch.columns)]
        assert spell(parser.family(), rows) == expected_phrases(parser, text)


@pytest.mark.parametrize("spec", SPECS)
def test_phrases_come_out_as_the_input_comes_in(spec):
    text, stream, covered = prose(40_000), matrix.build(spec, "parser").start(Job()), 0
    for start in range(0, len(text), 1000):
        batches = stream.feed(memoryview(text)[start : start + 1000])
        covered += sum(batch.lengths.sum() for batch in batches)
        assert covered > start + 900


def test_an_open_search_does_not_read_its_text_again():
    stream = matrix.build("lzd", "parser").start(Job())
    assert sum(batch.lengths.sum() for batch in stream.feed(memoryview(bytes(3000)))) == 2046
    stream._trie.text[2046 + 600 : 2990] = 1  # deep in the edge that the search stands on
    assert [batch.lengths.tolist() for batch in stream.feed(memoryview(bytes(1100)))] == [[2048]]


@pytest.mark.parametrize("spec", SPECS)
def test_many_batches_and_phrases_longer_than_a_piece(spec):
    text = noise(200_000) + bytes(6 << 20) + fibonacci(1 << 20) + noise(200_000)
    assert lzloom.factorize(text, spec).lengths.max() > 1 << 20
    assert lzloom.decompress(lzloom.compress(text, spec, store=False)) == text


@pytest.mark.parametrize("family", ["lzd_pairs", "lzmw_codes"])
def test_the_bounds_admit_every_earlier_entry_and_no_other(family):
    component = matrix.build(family, "family")
    sizes = [len(dictionary(family, [b"a"] * count)) for count in range(6)]
    for column, first in itertools.product(component.columns, (0, 1, 3)):
        batch = CodedBatch(first, 3, first, 3)
        assert component.bounds(column, batch).tolist() == sizes[first : first + 3]


@pytest.mark.parametrize("spec", SPECS)
def test_mutated_columns_decode_as_defined_or_are_refused(spec):
    rng, family, outcomes = random.Random(0), matrix.build(spec, "parser").family(), set()
    for text in short_texts(200):
        rows = [list(row) for row in rows_of(lzloom.factorize(text, spec).columns)]
        for k in rng.choices(range(len(rows)), k=2):
            bound = len(dictionary(family, [b""] * k))
            value = rng.choice([0, rng.randrange(bound), bound - 1])
            rows[k][rng.randrange(len(rows[k]))] = value
        phrases = spell(family, rows)
        expected = b"".join(phrases)
        span = rng.choice([len(expected), len(text)])
        is_valid = all(phrases) and span == len(expected)
        outcomes.add(is_valid)
        if is_valid:
            assert b"".join(decode(family, rows, span)) == expected
        else:
            with pytest.raises(lzloom.CorruptError):
                next(decode(family, rows, span))
    assert outcomes == {False, True}


def test_an_empty_phrase_is_refused():
    with pytest.raises(lzloom.CorruptError, match="empty"):
        next(decode("lzd_pairs", [(A, A), (0, 0), (257, 0)], 4))


@pytest.mark.parametrize("family", ["lzd_pairs", "lzmw_codes"])
def test_lengths_that_would_wrap_are_refused(family):
    with pytest.raises(lzloom.CorruptError, match="more bytes"):
        next(decode(family, doubling(family, 200), 2**56 - 1))


@pytest.mark.parametrize(
    ("family", "span"), [("lzd_pairs", 2**51 - 2), ("lzmw_codes", 32_951_280_098)]
)
def test_a_bomb_comes_out_in_pieces(family, span):
    pieces = decode(family, doubling(family, 50), span)
    assert list(itertools.islice(pieces, 5)) == [b"a" * 2**20] * 5
