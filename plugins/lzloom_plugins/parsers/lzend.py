"""LZ-End: every source ends where a phrase ends."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol, cast

import numpy as np

from lzloom.plugin import (
    Array,
    Batch,
    Compiled,
    Extensions,
    HasLce,
    HasLcp,
    HasRanks,
    HasSuffixes,
    Index,
    Job,
    Parser,
    allocate,
    component,
    kernel,
    operations,
    prefetch,
    slot,
)
from lzloom.toolkit import PHRASES_PER_BATCH, IntegerSet, Matches, copy_batches, in_batches, spans

_AHEAD = 16  # bytes
_NEAR = 16  # ranks


class _Needs(HasSuffixes, HasRanks, HasLcp, HasLce, Protocol):
    """What the parser asks of the index of the reversed text."""


@component("lzend")
class LzEnd(Parser):
    """Each phrase is the longest copy that ends where an earlier phrase ends, plus one byte.

    An example is a·l·ab·ar·_·a_·la·_a·labard·a$. From Kreft and Navarro, "LZ77-Like Compression
    with Fast Random Access". The method is that of Kempa and Kosolobov, "LZ-End Parsing in Linear
    Time": one more byte of text joins the last two phrases, extends the last, or starts a new one.
    Unlike theirs, it finds neighbours in a tree of words and takes range minima from the index, so
    a byte takes O(log n) time at worst. It needs about 13 bytes for each byte, and 8 a phrase.

    `addressable: {parser: lzend}` reads any range in place. It finds each source by its position,
    as for any other parser, and not by the number of the phrase that it ends with.
    """

    index: Index = slot(
        "Sorts the prefixes, by indexing the reversed text.", needs=operations(_Needs)
    )

    offers = ("left_copies",)
    takes_wide = True

    def family(self) -> object:
        return {"copies": {"append": True}}

    def parse(self, text: bytes, job: Job) -> Iterator[Batch]:
        backwards: Array = text[::-1] if job.width == 1 else np.flip(text).copy()
        parsing = _Parsing(cast(_Needs, self.index.create(backwards, job)))
        in_batches(parsing.read, len(text))
        job.report_space({"marks": parsing.marks.nbytes})
        return copy_batches(text, parsing.phrases(), append=True)


class _Parsing(Compiled):
    """The phrases of the text so far. The prefix `text[:end]` is the suffix at `size - end`."""

    extensions: Extensions
    suffixes: Array
    ranks: Array
    lcp: Array
    marks: IntegerSet  # the ranks of the prefixes that end with a phrase, but for the last two
    ends: Array  # by phrase, from 1
    source_ends: Array
    count: int
    size: int

    def __init__(self, index: _Needs) -> None:
        self.extensions, self.suffixes, self.ranks = index.lce(), index.suffixes(), index.ranks()
        self.lcp, self.count, self.size = index.lcp(), 0, len(index.text)
        self.marks = IntegerSet(self.size)
        self.ends = allocate(self.size + 1, self.ranks.dtype, huge_pages=False)
        self.source_ends = allocate(self.size + 1, self.ranks.dtype, huge_pages=False)

    @kernel
    def read(self, start: int, stop: int) -> None:
        """Take the bytes of a range. Each becomes the literal of the last phrase."""
        for end in range(start, stop):
            coming = self._rank(min(end + _AHEAD, self.size))
            prefetch(self.marks.words, coming >> 6)
            prefetch(self.lcp, coming)
            prefetch(self.suffixes, coming)
            source_end = self._absorb(end) if self.count > 1 else 0
            if not source_end:
                if self.count > 1:
                    self.marks.add(self._rank(self.ends[self.count - 1]))
                self.count += 1
            self.ends[self.count], self.source_ends[self.count] = end + 1, source_end

    def _absorb(self, end: int) -> int:
        """Where a source of the last two phrases ends, which joins them, or of the last; or 0."""
        last_start, start_before = self.ends[self.count - 1], self.ends[self.count - 2]
        rank, best, nearest = self._rank(end), 0, 0
        for neighbour in (self.marks.previous(rank), self.marks.next(rank)):
            if neighbour >= 0:
                shared = self._shared_by_rank(min(rank, neighbour), max(rank, neighbour))
                if shared > best:
                    best, nearest = shared, neighbour
        source_end = self.size - self.suffixes[nearest]
        if best >= end - start_before:
            self.count -= 1
            self.marks.discard(self._rank(start_before))
            return source_end
        if best >= end - last_start:
            return source_end
        return last_start if self._shared(last_start, end) >= end - last_start else 0

    def _rank(self, end: int) -> int:
        return self.ranks[self.size - end]

    def _shared(self, left: int, right: int) -> int:
        """The length of the common suffix of two prefixes."""
        return self.extensions.length(self.size - left, self.size - right)

    def _shared_by_rank(self, low: int, high: int) -> int:
        """The same by ranks. Near ones need only what was prefetched, and not the text."""
        if high - low > _NEAR:
            return self.extensions.length(self.suffixes[low], self.suffixes[high])
        shared: int = self.lcp[high]
        for rank in range(low + 1, high):
            shared = min(shared, self.lcp[rank])
        return shared

    def phrases(self) -> Matches:
        """The lengths and sources."""
        for first, stop in spans(self.count, PHRASES_PER_BATCH):
            lengths = np.diff(self.ends[first : stop + 1]).astype(np.int64)
            yield lengths, self.source_ends[first + 1 : stop + 1] - (lengths - 1)
