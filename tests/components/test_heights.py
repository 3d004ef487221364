"""The heights that phrases report, against a plain checker."""

import pytest

import lzloom
from support import matrix, oracles
from support.texts import short_texts


@pytest.mark.parametrize(
    "spec",
    [
        "lz77",
        "lz77: {classic: true}",
        "lzhb: {height: 2}",
        "lzhb: {variant: 4}",
        "lzhb: {variant: 4, height: 2, append: true}",
    ],
)
def test_heights(spec):
    (options,) = matrix.build(spec, "parser").family().values()
    for text in short_texts(60):
        phrases = lzloom.factorize(text, spec)
        expected = oracles.heights(phrases.lengths, phrases.columns, options["append"])
        assert phrases.heights.tolist() == expected
        assert phrases.max_height == max(expected)
        assert phrases.mean_height == sum(expected) / len(text)


def test_the_papers_example():
    assert lzloom.factorize(b"aababacbaba", "lz77").heights.tolist() == [
        0,
        0,
        0,
        1,
        1,
        1,
        0,
        1,
        2,
        2,
        2,
    ]


def test_no_text_and_no_copies():
    assert (
        lzloom.factorize(b"", "lz77").max_height,
        lzloom.factorize(b"", "lz77").mean_height,
    ) == (0, 0)
    assert all(
        lzloom.factorize(b"abab", spec).max_height is None
        for spec in ("lz78", "closed", "lexparse")
    )
