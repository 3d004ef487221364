"""lcpcomp against its rule, which leaves ties open."""

import itertools

import pytest

import lzloom
from support import matrix
from support.oracles import common_prefix, phrases_of
from support.texts import fibonacci, noise, prose, short_texts

TEXTS = [*short_texts(60), fibonacci(300), prose(500), noise(400, letters=2), bytes(200)]


def check_the_rule(text, found, min_length):
    """Replay the copies, longest first. Copies of one length cannot cut each other."""
    order = sorted(range(len(text)), key=lambda start: text[start:])
    before = {start: other for other, start in itertools.pairwise(order)}
    shared = {start: common_prefix(text[start:], text[other:]) for start, other in before.items()}
    covered = [False] * len(text) + [True]

    def reach(start):
        return min(shared.get(start, 0), covered.index(True, start) - start)

    phrases = zip(found.lengths, found.starts, found.columns["source"], strict=True)
    for length, start, source in sorted((p for p in phrases if p[0] > 1), reverse=True):
        assert source == before[start]
        assert min_length <= length == reach(start) == max(map(reach, range(len(text))))
        covered[start : start + length] = [True] * length
    assert max(map(reach, range(len(text)))) < min_length


@pytest.mark.parametrize("min_length", matrix.quick([2, 5], [2, 3, 5, 20]))
def test_each_copy_had_the_greatest_reach(min_length):
    spec = {"lcpcomp": {"min_length": min_length}}
    for text in TEXTS:
        check_the_rule(text, lzloom.factorize(text, spec), min_length)
        assert lzloom.decompress(lzloom.compress(text, spec, store=False)) == text


def test_a_long_repeat_goes_before_an_earlier_short_one():
    text = b"abc1" + b"bcdef2" + b"abcdef3"
    found = lzloom.factorize(text, "lcpcomp: {min_length: 2}")
    assert [phrase for phrase in phrases_of(found, text) if len(phrase) > 1] == [b"bc", b"bcdef"]


def test_a_run_is_one_copy_from_the_right():
    found = lzloom.factorize(bytes(1_100_000), "lcpcomp")
    assert found.lengths.tolist() == [1_099_999, 1]
    assert found.columns["source"][0] == 1


def test_a_single_byte_is_no_copy():
    with pytest.raises(lzloom.SpecError, match="min_length"):
        lzloom.factorize(b"aa", "lcpcomp: {min_length: 1}")
