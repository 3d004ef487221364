"""The decoders of copies, on phrases that no parser of ours would give."""

import numpy as np
import pytest

import lzloom
from lzloom.plugin import CodedBatch, Job
from support import matrix


def pieces(family, *phrases, job=None):
    """Decode phrases that are given as (length, source, byte)."""
    columns = dict(zip(("length", "source", "byte"), np.array(phrases).T.copy(), strict=True))
    batch = CodedBatch(0, len(phrases), 0, int(columns["length"].sum()), columns)
    return iter(matrix.build(family, "family").decode(iter([batch]), job or Job()))


def test_copies_from_the_right():
    assert b"".join(pieces("bidirectional_copies", (4, 2, 0), (1, 0, 97), (1, 0, 98))) == b"ababab"


def test_a_long_chain_needs_no_recursion():
    text = b"".join(pieces("bidirectional_copies", (3_000_000, 1, 0), (1, 0, 7)))
    assert text == b"\7" * 3_000_001


@pytest.mark.parametrize(
    ("family", "phrases", "cause"),
    [
        ("copies", [(2, 0, 0)], "nothing to copy"),
        ("bidirectional_copies", [(1, 0, 97), (2, 1, 0)], "copy of itself"),
        ("bidirectional_copies", [(1, 0, 97), (2, 2, 0)], "outside the text"),
        ("bidirectional_copies", [(2, 2, 0), (2, 0, 0)], "cycle"),
        ("bidirectional_copies", [(2, 2, 0), (2, 0, 0), (1, 0, 97)], "cycle"),
    ],
)
def test_impossible_copies(family, phrases, cause):
    with pytest.raises(lzloom.CorruptError, match=cause):
        list(pieces(family, *phrases))


def test_a_huge_phrase_is_not_allocated_ahead():
    bomb = (1, 0, 97), (1 << 50, 0, 0)
    assert next(pieces("copies", *bomb)) == b"a" * (1 << 20)
    with pytest.raises(lzloom.LimitError):
        next(pieces("bidirectional_copies", *bomb, job=Job(max_size=1 << 30)))
