"""From a method's kernel to batches."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lzloom.plugin import Array, Batch, Compiled, Job
from lzloom_plugins.parsers.flexible.references import References

_BATCH = 1 << 15
_STRETCH = 1 << 18  # bytes of text between two returns to Python


class Method(Compiled):
    """One run of a flexible parser. Its batches do not depend on the method."""

    references: References
    size: int
    start: int  # of the next phrase

    def __init__(self, size: int) -> None:
        self.references, self.size, self.start = References(size), size, 0

    def run(self, lengths: Array, references: Array, literals: Array, limit: int) -> int:
        """Find phrases that start before `limit`, while there is room. Return their number."""
        raise NotImplementedError

    def make_room(self) -> None:
        """Let `run` make progress."""

    def space(self) -> dict[str, int]:
        """The bytes that each part takes, `references` aside."""
        raise NotImplementedError

    def batches(self, job: Job) -> Iterator[Batch]:
        """Yield all the phrases."""
        while self.start < self.size:
            lengths, references, literals = np.empty((3, _BATCH), np.int64)
            count = 0
            while count < _BATCH and self.start < self.size:
                self.make_room()
                limit = min(self.start + _STRETCH, self.size)
                count += self.run(lengths[count:], references[count:], literals[count:], limit)
            yield Batch(lengths[:count], reference=references[:count], byte=literals[:count])
        job.report_space(self.space() | self.references.space())
