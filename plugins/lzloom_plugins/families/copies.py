"""Literals, and copies from the left."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import (
    STATED,
    Array,
    CodedBatch,
    Compiled,
    CorruptError,
    Family,
    Job,
    allocate,
    component,
    enlarge,
    kernel,
    load_word,
    option,
    prefetch,
    store_word,
)

_PIECE = 1 << 20
_OVERRUN = 8  # copies move a word at a time
_AHEAD = 16


@component("copies")
class Copies(Family):
    """A literal byte, or a copy of earlier text, which it may overlap.

    A phrase of `length` 1 is the literal in the column `byte`. A longer one is copied from the
    position `source`. A value that does not apply is 0, and takes no bits.
    """

    append: bool = option(False, "Every phrase ends in a literal, after a copy of the rest.")

    columns = ("length", "source", "byte")

    def bounds(self, column: str, batch: CodedBatch) -> Array | int:
        if column == "length":
            return STATED
        lengths = batch.columns["length"]
        if column == "source":  # a copy at position 0 gets the bound 1, and is refused later
            return np.where(lengths > 1, np.maximum(batch.starts(lengths), 1), 1)
        return 256 if self.append else np.where(lengths > 1, 1, 256)

    def decode(self, batches: Iterator[CodedBatch], job: Job) -> Iterator[bytes]:
        copier = _Copier(self.append)
        for batch in batches:
            lengths, sources, literals = (batch.columns[name] for name in self.columns)
            copier.phrase = 0
            while copier.phrase < batch.count:
                start = copier.position
                stop = min(start + _PIECE, batch.start + batch.span)
                if stop + _OVERRUN > len(copier.text):
                    copier.text = enlarge(copier.text, 2 * stop + _OVERRUN)
                copier.run(lengths, sources, literals, stop)
                yield copier.text[start:stop].tobytes()
        job.report_space({"output": copier.position})


class _Copier(Compiled):
    """Can pause inside a phrase, so the output grows only as fast as it is taken."""

    text: Array
    append: int
    position: int
    phrase: int  # within the batch
    phrase_start: int

    def __init__(self, append: bool) -> None:
        self.text, self.append = allocate(0, "u1"), append
        self.position = self.phrase = self.phrase_start = 0

    @kernel
    def run(self, lengths: Array, sources: Array, literals: Array, stop: int) -> None:
        """Decode up to the position `stop`, which is within the batch."""
        while self.position < stop:
            i, start = self.phrase, self.phrase_start
            prefetch(self.text, sources[min(i + _AHEAD, len(sources) - 1)])
            end = start + lengths[i]
            has_literal = self.append or lengths[i] == 1
            if lengths[i] > 1:
                self._copy(start - sources[i], min(end - has_literal, stop))
            self.position = min(end, stop)
            if end <= stop:
                if has_literal:
                    self.text[end - 1] = literals[i]
                self.phrase, self.phrase_start = i + 1, end

    def _copy(self, distance: int, stop: int) -> None:
        if distance < 1:
            raise CorruptError("the first phrase is a copy, with nothing to copy from")
        if distance >= 8:
            for target in range(self.position, stop, 8):
                store_word(self.text, target, load_word(self.text, target - distance))
        else:
            for target in range(self.position, stop):
                self.text[target] = self.text[target - distance]
