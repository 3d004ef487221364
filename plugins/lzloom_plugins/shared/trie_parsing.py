"""The streaming loop that LZ78 and LZW share."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import Array, Batch, Demand, Job, LimitError, PluginError, Trie

_BATCH = 1 << 15  # its columns stay in the processor's cache until they are coded


class TrieParsing:
    """Feeds text to a trie, and grows the trie between batches.

    The bytes of an unfinished phrase wait for the next piece and are matched again with it, so no
    trie has to keep a match open, and the phrases do not depend on where the pieces end.
    """

    def __init__(self, trie: Trie, job: Job, lzw: bool) -> None:
        self._job, self._lzw = job, lzw
        self._demand = Demand(size=job.size)
        self._trie = trie.start(self._demand)
        self._next_node = 1
        self._unfinished = b""
        if lzw:
            self._insert_nodes(bytes(range(256)), 0, lzw=False)
            self._demand.position = 0

    def batch(self, text: Array, lengths: Array, parents: Array, stops: Array) -> Batch:
        """The phrases that added nodes below `parents`, for the bytes at `stops`."""
        raise NotImplementedError

    def last_batch(self, text: bytes) -> Batch:
        """The final phrase, which is a node of the trie already."""
        raise NotImplementedError

    def node_of(self, text: bytes) -> int:
        """The node that spells `text`."""
        return self._trie.match(text, 0, 0)[0]

    def feed(self, piece: memoryview) -> Iterator[Batch]:
        """Yield the phrases that end within the piece."""
        text, start = b"".join([self._unfinished, piece]), 0
        while True:
            parents, stops = self._insert_nodes(text, start, self._lzw)
            if not len(parents):
                break
            ends = stops + (not self._lzw)
            lengths = ends.copy()
            lengths[0] -= start
            lengths[1:] -= ends[:-1]
            start = int(ends[-1])
            yield self.batch(np.frombuffer(text, np.uint8), lengths, parents, stops)
        self._unfinished = text[start:]

    def finish(self) -> Iterator[Batch]:
        """Yield the unfinished phrase, if there is one."""
        if self._unfinished:
            yield self.last_batch(self._unfinished)
        self._job.report_space(self._trie.space())

    def _insert_nodes(self, text: bytes, start: int, lzw: bool) -> tuple[Array, Array]:
        """Fill one batch. Where it ends must not depend on when the trie grows: files would."""
        parents, stops = np.empty((2, min(_BATCH, len(text) - start)), np.int64)
        count = 0
        while count < len(parents):
            child = self._next_node
            self._make_room(child)
            room = slice(count, count + self._demand.limit - child + 1)
            added = self._trie.parse(text, start, child, lzw, parents[room], stops[room])
            if not added:
                break
            count += added
            self._next_node += added
            end = int(stops[count - 1]) + (not lzw)
            self._demand.position += end - start
            start = end
        return parents[:count], stops[:count]

    def _make_room(self, child: int) -> None:
        if child > self._demand.limit:
            raise LimitError(f"the dictionary has run out of ids after {child - 1:,} entries")
        if not self._trie.has_room(child):
            self._trie.make_room(child)
            if not self._trie.has_room(child):
                raise PluginError("the trie has no room after make_room()")
