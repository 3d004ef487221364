"""LZ77, with a method for each kind of index."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lzloom.plugin import Batch, Index, Job, Parser, component, option, slot
from lzloom_plugins.parsers.lz77 import on_suffix_array
from lzloom_plugins.shared.copy_batches import Matches, copy_batches

# The operations that each method needs. The first that an index offers is used.
_METHODS: dict[tuple[str, ...], Callable[[Any, bool, bool], Matches]] = {
    ("ranks", "suffix_minima", "lce"): on_suffix_array.factorize,
}


@component("lz77")
class Lz77(Parser):
    """Each phrase is the longest prefix that also starts earlier, or one byte: a·aa·b·aabaa·abaa.

    There is no window. Which of several sources a phrase gets depends on the index. From Ziv and
    Lempel, "A Universal Algorithm for Sequential Data Compression".
    """

    classic: bool = option(False, "End each phrase with the byte after that prefix.")
    overlap: bool = option(True, "Let a source run into its own phrase.")
    index: Index = slot("Finds the earlier occurrences.", needs=list(_METHODS))

    def family(self) -> object:
        return {"copies": {"append": self.classic}}

    def parse(self, text: bytes, job: Job) -> Iterator[Batch]:
        method = next(m for needs, m in _METHODS.items() if set(needs) <= set(self.index.offers))
        found = method(self.index.start(text, job), self.classic, self.overlap)
        return copy_batches(text, found, append=self.classic)
