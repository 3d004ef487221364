"""The ways to find room for a trie whose size is not known in advance."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from lzloom.plugin import Buffer, Job
from lzloom_plugins.transforms.bonsai.relocation import Relocation
from lzloom_plugins.transforms.bonsai.spool import PIECE, Spool
from lzloom_plugins.transforms.bonsai.table import ROOT, Shape
from lzloom_plugins.transforms.bonsai.trie import BonsaiTrie
from lzloom_plugins.transforms.bonsai.writing import write_coding

FIRST_NODES = 1024  # in the first table of a strategy that does not know the input's length
_TEXT_BYTES = 1 << 20  # between returns to Python


class TableFull(Exception):
    """The text has more phrases than a table of fixed size holds."""


class OneTable:
    """The factorization of a stream in a table that never grows."""

    def __init__(self, nodes: int, shape: Shape, job: Job) -> None:
        self.trie = BonsaiTrie(shape.cells_for(nodes), shape)
        self.identifiers = Spool(np.int64)
        self.job = job
        self._batch = np.empty(PIECE, np.int64)

    @property
    def phrases(self) -> int:
        """The number of phrases, if the text ends here."""
        return self.identifiers.length + (self.trie.node != ROOT)

    def feed(self, text: Buffer) -> Iterable[Buffer]:
        """Parse the next bytes. No output is ready before the end."""
        while len(text):
            if self.trie.last().is_full():
                self.when_full()
            self.trie.last().displacements.make_room()
            read, count = self.trie.parse(text[:_TEXT_BYTES], self._batch)
            self.identifiers.extend(self._batch[:count])
            text = text[read:]
        self.job.report_space(self.trie.space())
        return ()

    def finish(self) -> Iterator[Buffer]:
        """Yield the Bonsai coding."""
        self.job.count("phrases", self.phrases)
        return write_coding(self.trie, self.identifiers, self.job)

    def when_full(self) -> None:
        """Make room for more nodes. No phrase is half read."""
        raise TableFull


class MultipleTables(OneTable):
    """Section 5.3: a full table stays, and one of twice its size is added."""

    def when_full(self) -> None:
        self.trie.add_table()


class GrowingTable(OneTable):
    """Section 5.2: the nodes of a full table move to one of twice its size."""

    def __init__(self, nodes: int, shape: Shape, job: Job, sampling: bool) -> None:
        super().__init__(nodes, shape, job)
        self._sampling = sampling

    def when_full(self) -> None:
        old = self.trie
        self.trie = BonsaiTrie(2 * old.last().size, old.shape)
        relocation = Relocation(old.last(), self.trie.last(), self._sampling)
        relocation.run(self.identifiers)
        samples = Counter(samples=relocation.samples.nbytes * self._sampling)
        self.job.report_space(old.space() + self.trie.space() + samples)


class Spooled:
    """Collects the input in a temporary file, for a strategy that must know it first."""

    def __init__(
        self, strategy: Callable[[Spool, Shape, Job], OneTable], shape: Shape, job: Job
    ) -> None:
        self._strategy, self._shape, self._job = strategy, shape, job
        self._text = Spool(np.uint8)

    def feed(self, text: Buffer) -> Iterable[Buffer]:
        """Put the next bytes aside."""
        self._text.extend(text)
        return ()

    def finish(self) -> Iterator[Buffer]:
        """Factorize the input, and yield its Bonsai coding."""
        return self._strategy(self._text, self._shape, self._job).finish()


def fixed(text: Spool, shape: Shape, job: Job) -> OneTable:
    """Section 5.1: a table for the most phrases that a text of this length can have."""
    return _parsed(text, OneTable(most_phrases(text.length), shape, job))


def brute(text: Spool, shape: Shape, job: Job) -> OneTable:
    """Section 5.1.2: start with the fewest phrases, and start over with twice as many."""
    nodes = math.isqrt(2 * text.length) + 1
    while True:
        try:
            return _parsed(text, OneTable(nodes, shape, job))
        except TableFull:
            nodes *= 2


def exact(text: Spool, shape: Shape, job: Job) -> OneTable:
    """Section 5.4: a table for just the phrases that a first pass has counted."""
    phrases = _parsed(text, MultipleTables(FIRST_NODES, shape, job)).phrases
    return _parsed(text, OneTable(phrases, shape, job))


def most_phrases(size: int) -> int:
    """The phrases of the worst text in the proof of Lemma 2.1: all strings, the shortest first."""
    phrases, length = 0, 1
    while size > length * 256**length:
        phrases, size = phrases + 256**length, size - length * 256**length
        length += 1
    return phrases + -(-size // length)


def _parsed(text: Spool, factorization: OneTable) -> OneTable:
    for piece in text.pieces(0, text.length):
        factorization.feed(piece)
    return factorization
