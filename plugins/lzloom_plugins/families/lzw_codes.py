"""The phrases of LZW."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import Array, CodedBatch, Family, Job, component, kernel, prefetch
from lzloom_plugins.shared.history import AHEAD, History


@component("lzw_codes")
class LzwCodes(Family):
    """An entry of the LZW dictionary.

    In the column `code`, 0 to 255 are the single bytes, and 256 + k is phrase k, counted from 0,
    plus the byte after it.
    """

    columns = ("code",)

    def bounds(self, column: str, batch: CodedBatch) -> Array:
        return np.arange(batch.first + 256, batch.first + batch.count + 256)

    def decode(self, batches: Iterator[CodedBatch], job: Job) -> Iterator[bytes]:
        history = History()
        for batch in batches:
            sources, lasts = np.empty((2, batch.count), np.int64)
            history.make_room(batch.first + batch.count)
            _locate(history.starts, batch.first, batch.columns["code"], sources, lasts)
            yield from history.write(batch, batch.first, sources, lasts)


@kernel
def _locate(starts: Array, first: int, codes: Array, sources: Array, lasts: Array) -> None:
    for i in range(len(codes)):
        prefetch(starts, codes[min(i + AHEAD, len(codes) - 1)] - 256)
        phrase = codes[i] - 256
        if phrase < 0:
            sources[i], lasts[i], length = 0, codes[i], 1
        else:
            sources[i], lasts[i], length = (
                starts[phrase],
                -1,
                starts[phrase + 1] - starts[phrase] + 1,
            )
        starts[first + i + 1] = starts[first + i] + length
