"""Bounded dictionaries, and decoding in little memory."""

import io

import pytest

import lzloom
from lzloom._container.reader import read_pieces
from lzloom._container.writer import Writer
from lzloom._pipeline.stats import Stats
from support import matrix, oracles
from support.command import run
from support.texts import prose, short_texts

RULES = [(parser, rule) for parser in ("lz78", "lzw") for rule in ("reset", "freeze")]


def check(parser, text, trie, **bound):
    spec = {parser: {"trie": trie, **bound}}
    found = oracles.phrases_of(lzloom.factorize(text, spec), text)
    assert found == getattr(oracles, parser)(text, **bound)
    assert lzloom.decompress(lzloom.compress(text, spec, store=False)) == text


@pytest.mark.parametrize(("parser", "rule"), RULES)
def test_tiny_bounds(parser, rule):
    for number, text in enumerate(short_texts(80, longest=60)):
        check(parser, text, "lookahead", max_phrases=1 + number % 7, when_full=rule)


@pytest.mark.parametrize("trie", matrix.quick(["binary", "dict", "hash"], matrix.names("trie")))
def test_every_trie(trie):
    for parser, rule in RULES:
        check(parser, prose(9000) + bytes(3000), trie, max_phrases=400, when_full=rule)


def working_space(text, spec, low_memory=False):
    """The bytes that the parser and the decoder report."""
    file, stats = io.BytesIO(), [Stats(), Stats()]
    writer = Writer(file.write, matrix.REGISTRY.pipeline(spec), store=False, stats=stats[0])
    writer.write(memoryview(text))
    writer.finish()
    file.seek(0)
    assert b"".join(read_pieces(file, stats=stats[1], low_memory=low_memory)) == text
    return [sum(n for p in side.phases.values() for n in p.job.space.values()) for side in stats]


@pytest.mark.parametrize(("parser", "rule"), RULES)
def test_space_does_not_follow_the_input(parser, rule):
    text, spec = prose(300_000), {parser: {"max_phrases": 20_000, "when_full": rule}}
    for copies in (1, 10):
        parsing, decoding = working_space(text * copies, spec)
        assert 20_000 * 16 < parsing < 20_000 * 45
        assert decoding == 20_000 * 5


@pytest.mark.parametrize("parser", ["lz78", "lzw"])
def test_low_memory_keeps_no_output(parser):
    text = bytes(20_000_000)
    assert working_space(text, parser)[1] > len(text)
    assert working_space(text, parser, low_memory=True)[1] < 100_000


def test_low_memory_reaches_the_decoder_from_the_command():
    text = prose(20_000)
    result = run("decompress", "--low-memory", "--stats", input=lzloom.compress(text, "lzw"))
    assert result.stdout == text
    assert b"space of lzw_codes: edges" in result.stderr


def test_a_rule_needs_a_bound():
    with pytest.raises(lzloom.SpecError, match="only together with 'max_phrases'"):
        lzloom.compress(b"", "lzw: {when_full: freeze}")
