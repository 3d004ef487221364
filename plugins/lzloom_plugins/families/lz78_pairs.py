"""The phrases of LZ78."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import Array, CodedBatch, Family, Job, component, kernel, prefetch
from lzloom_plugins.shared.history import AHEAD, History


@component("lz78_pairs")
class Lz78Pairs(Family):
    """An earlier phrase plus one byte.

    The column `reference` numbers the phrases from 1, with 0 for the empty string. The column
    `byte` is the byte.
    """

    columns = ("reference", "byte")

    def bounds(self, column: str, batch: CodedBatch) -> Array | int:
        if column == "byte":
            return 256
        return np.arange(batch.first + 1, batch.first + batch.count + 1)

    def decode(self, batches: Iterator[CodedBatch], job: Job) -> Iterator[bytes]:
        history = History()  # its phrase 0 is the empty string
        for batch in batches:
            first, sources = batch.first + 1, np.empty(batch.count, np.int64)
            history.make_room(first + batch.count)
            _locate(history.starts, first, batch.columns["reference"], sources)
            yield from history.write(batch, first, sources, batch.columns["byte"])


@kernel
def _locate(starts: Array, first: int, references: Array, sources: Array) -> None:
    for i in range(len(references)):
        prefetch(starts, references[min(i + AHEAD, len(references) - 1)])
        sources[i] = starts[references[i]]
        length = starts[references[i] + 1] - sources[i] + 1
        starts[first + i + 1] = starts[first + i] + length
