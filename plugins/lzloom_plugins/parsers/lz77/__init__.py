"""LZ77, with a method for each kind of index."""

from __future__ import annotations

from collections.abc import Iterator

from lzloom.plugin import Batch, Index, IndexState, Job, Parser, component, option, slot
from lzloom_plugins.parsers.lz77 import on_ranges, on_succinct, on_suffix_array, on_suffix_tree
from lzloom_plugins.shared.copy_batches import copy_batches
from lzloom_plugins.shared.methods import Methods

_METHODS = Methods(on_succinct, on_suffix_tree, on_suffix_array)


@component("lz77")
class Lz77(Parser):
    """Each phrase is the longest prefix that also starts earlier, or one byte: a·aa·b·aabaa·abaa.

    There is no window. Which of several sources a phrase gets depends on the index. From Ziv and
    Lempel, "A Universal Algorithm for Sequential Data Compression".
    """

    classic: bool = option(False, "End each phrase with the byte after that prefix.")
    overlap: bool = option(True, "Let a source run into its own phrase.")
    index: Index = slot("Finds the earlier occurrences.", needs=_METHODS.needs)

    offers = ("left_copies",)
    range_needs = on_ranges.NEEDS

    def family(self) -> object:
        return {"copies": {"append": self.classic}}

    def parse(self, text: bytes, job: Job) -> Iterator[Batch]:
        method = _METHODS.pick(self.index)
        found = method.factorize(self.index.start(text, job), self.classic, self.overlap)
        return copy_batches(text, found, append=self.classic)

    def parse_range(self, index: IndexState, start: int, stop: int, job: Job) -> Iterator[Batch]:
        found = on_ranges.factorize(index, self.classic, self.overlap, start, stop)
        return copy_batches(memoryview(index.text)[start:stop], found, append=self.classic)
