"""The peak of memory of the parsers on trees in parentheses."""

import ctypes
import os

import pytest

import lzloom
from lzloom._system.process_memory import forget_peak, held_memory, peak_memory
from support import matrix
from support.texts import fibonacci

SIZE = 5_000_000 if matrix.FULL else 1 << 19
BUFFERS = 0 if matrix.FULL else 650_000  # of fixed size, which only a long text makes up for
PR_SET_THP_DISABLE = 41


def peak_of(work):
    if not os.access("/proc/self/clear_refs", os.W_OK):
        pytest.skip("starting the peak anew needs Linux")
    # An earlier test may have asked for huge pages in the heap, and one would swamp a short text.
    libc, on_short_text = ctypes.CDLL(None), int(not matrix.FULL)
    libc.prctl(PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (on_short_text, 0, 0, 0)))
    try:
        forget_peak()
        before = held_memory()
        work()
        return peak_memory() - before
    finally:
        libc.prctl(PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (0, 0, 0, 0)))


@pytest.mark.parametrize("parser", ["lz77", "lz78"])
def test_succinct_takes_little_more_than_its_entries(parser):
    text = fibonacci(SIZE)  # its tree has the most nodes, and its phrases take no room
    spec = {parser: {"index": {"succinct": {"epsilon": 0.25}}}}
    lzloom.factorize(text[:5000], spec)
    entries = 1.25 * (SIZE - 1).bit_length() / 8
    assert peak_of(lambda: lzloom.factorize(text, spec)) <= (entries + 1.6) * SIZE + BUFFERS


@pytest.mark.parametrize("parser", ["lz78", "lzd"])
def test_cst_is_built_and_parsed_in_little_more_than_one_array(parser):
    text, spec = fibonacci(SIZE), {parser: {"index": "cst"}}
    lzloom.factorize(text[:5000], spec)
    entries = 1.125 * (SIZE - 1).bit_length() / 8  # with a window of Φ
    assert peak_of(lambda: lzloom.factorize(text, spec)) <= (entries + 1.6) * SIZE + BUFFERS
