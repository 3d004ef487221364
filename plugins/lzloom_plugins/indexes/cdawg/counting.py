"""The measure `e`, without building the graph."""

from __future__ import annotations

from lzloom.plugin import Array, Compiled
from lzloom_plugins.indexes.cdawg.repeats import Repeats


def count_edges(suffixes: Array, lcp: Array, text: bytes) -> int:
    """The number of edges in the CDAWG of the text with an end marker, in linear time.

    The arrays are those of `suffix_array`, which has no end marker.
    """
    if not len(text):
        return 1
    counter = _Counter()
    Repeats(suffixes, lcp, text).report_to(counter)
    return counter.edges


class _Counter(Compiled):
    edges: int

    def __init__(self) -> None:
        self.edges = 0

    def visit(self, repeats: Repeats, base: int, depth: int, stop: int) -> None:
        self.edges += repeats.height - base
