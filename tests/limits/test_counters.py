"""Counters and positions at the end of their range, which is lowered so that tests can reach it."""

import hashlib
import io

import numpy as np
import pytest

import lzloom
from lzloom._container.frames import FRAMINGS, FrameReader, Kind
from lzloom._container.header import Header
from lzloom.toolkit import _suffix_sorting as suffix_sorting
from lzloom_plugins.parsers._shared import compacted_trie
from lzloom_plugins.tables._shared.pool import Pool
from lzloom_plugins.tries import lookahead
from support import matrix
from support.texts import fibonacci, noise

NARROW_END = (1 << 15) - 1


def holders_of_positions():
    parsers = [spec for name in matrix.names("parser") for spec in matrix.on_every_index(name)]
    others = [f"lzhb: {{variant: {variant}}}" for variant in (1, 2, 3, 4)]
    return ["bwt", "addressable", "lzd: {index: cdawg, stabbing: splay}", *parsers, *others]


def checked_file(spec, text):
    blob = lzloom.compress(text, spec, store=False)
    assert lzloom.decompress(blob) == text
    return hashlib.sha256(blob).hexdigest()


@pytest.mark.parametrize("spec", holders_of_positions() if matrix.FULL else ["bwt"])
def test_positions_widen_before_they_wrap(spec, monkeypatch):
    """With 16 bits in place of 32, texts of 32 KiB stand for those of 2 GiB."""
    sizes = [NARROW_END // 2 - 2, NARROW_END - 257, NARROW_END - 3, NARROW_END - 1, NARROW_END + 9]
    makers = [noise, lambda size: noise(size, letters=2), bytes, fibonacci]
    texts = [make(size) for size in sizes for make in makers]
    expected = [checked_file(spec, text) for text in texts]
    monkeypatch.setattr(suffix_sorting, "_NARROW", "i2")
    monkeypatch.setattr(suffix_sorting, "_WIDE_FROM", NARROW_END)
    assert suffix_sorting.sort_suffixes(texts[0]).dtype == np.int16
    for text, file in zip(texts, expected, strict=True):
        assert checked_file(spec, text) == file


@pytest.mark.parametrize(
    ("spec", "module", "limit"),
    [
        ("lzd", compacted_trie, "_MAX_NODES"),
        ("lzmw", compacted_trie, "_MAX_NODES"),
        ("lz78", lookahead, "_MAX_CELLS"),
    ],
)
def test_a_full_trie_says_so(spec, module, limit, monkeypatch):
    lzloom.compress(b"compiled with the true limit", spec)
    monkeypatch.setattr(module, limit, 1 << 12)
    with pytest.raises(lzloom.LimitError, match=r"full at [0-9,]+ nodes"):
        lzloom.compress(noise(100_000), spec)


def test_a_text_too_long_for_its_labels_says_so():
    trie = compacted_trie.CompactedTrie()
    trie.size = (1 << 39) - 1
    with pytest.raises(lzloom.LimitError, match="at most 549,755,813,887 bytes"):
        trie.append(memoryview(b"a"))


def test_a_full_pool_says_so():
    pool = Pool(1)
    with pytest.raises(lzloom.LimitError, match=r"2\*\*31 blocks"):
        Pool((1 << 31) + 1)
    pool.end = (1 << 32) - 1
    with pytest.raises(lzloom.LimitError, match="32 GiB"):
        pool.make_room(8)


def test_frames_are_numbered_past_32_bits():
    first = (1 << 32) - 2
    frames = [FRAMINGS[2].framed(Kind.STORED, bytes([i]), first + i) for i in range(4)]
    reader = FrameReader(io.BytesIO(b"".join(frames)))
    reader.resume(Header(2, 0, "", [], {}, 0), first, 1 << 40)
    assert [reader.frame()[1][0] for _ in frames] == [0, 1, 2, 3]
