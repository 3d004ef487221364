"""Move-to-front coding."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from lzloom.plugin import Array, Buffer, Job, Source, Stream, Transform, component, kernel

_PIECE = 1 << 20


@component("mtf")
class Mtf(Transform):
    """Replaces each byte by the number of distinct bytes since its last occurrence.

    After `bwt`, most are small. A byte takes time in proportion to that number. From Bentley,
    Sleator, Tarjan and Wei, "A Locally Adaptive Data Compression Scheme".
    """

    streams = True

    def start(self, job: Job) -> Stream:
        return _Recency(_to_ranks)

    def restore(self, source: Source, job: Job) -> Iterator[Buffer]:
        recency = _Recency(_to_bytes)
        for piece in source:
            yield from recency.feed(piece)


class _Recency:
    def __init__(self, convert: Callable[[Array, Array], None]) -> None:
        self._convert, self._order = convert, np.arange(256, dtype=np.uint8)

    def feed(self, piece: memoryview) -> Iterator[Buffer]:
        for start in range(0, len(piece), _PIECE):
            data = np.array(piece[start : start + _PIECE], np.uint8)
            self._convert(self._order, data)
            yield data

    def finish(self) -> Iterable[Buffer]:
        return ()


@kernel
def _to_ranks(order: Array, data: Array) -> None:
    for i in range(len(data)):
        byte, rank, moved = data[i], 0, order[0]
        while moved != byte:
            rank += 1
            order[rank], moved = moved, order[rank]
        order[0], data[i] = byte, rank


@kernel
def _to_bytes(order: Array, data: Array) -> None:
    for i in range(len(data)):
        moved = order[0]
        for rank in range(1, data[i] + 1):
            order[rank], moved = moved, order[rank]
        order[0] = data[i] = moved
