"""The index of one text, and the three operations that any index can offer."""

from __future__ import annotations

from typing import Protocol, cast

import numpy as np

from lzloom._kernels.primitives import Array


class Substrings(Protocol):
    """The operations `rank`, `byte` and `interval`, which need no copy of the text.

    A `Compiled` object runs as machine code. Threads share it, so no query may write.
    """

    def rank(self, position: int) -> int:
        """The number of suffixes that sort before the one at a position."""

    def byte(self, position: int) -> int:
        """A byte of the text, or a wider symbol."""

    def interval(self, start: int, length: int, rank: int) -> tuple[int, int]:
        """The half-open range of the ranks of the suffixes that begin with a slice of the text.

        The slice `text[start : start + length]` is whole and not empty; `rank` is that of `start`.
        """


class IndexState:
    """The index of one text. Each operation that its component `offers` is a method here."""

    text: bytes
    """Only if the index keeps it."""

    def substrings(self) -> Substrings:
        """The object with the operations `rank`, `byte` and `interval`; by default this one."""
        return cast(Substrings, self)

    def extract(self, start: int, stop: int) -> bytes:
        """The bytes of a slice inside the text. Define it for wide symbols without a `text`."""
        if hasattr(self, "text"):
            return bytes(self.text[start:stop])
        return bytes(map(self.substrings().byte, range(start, stop)))

    def arrays(self, size: int) -> dict[str, Array]:
        """What to save for `Index.restore`. By default that is the text, of `size` symbols."""
        return {"text": np.frombuffer(self.extract(0, size), np.uint8)}

    def space(self) -> dict[str, int]:
        """The bytes that each part takes now."""
        return {}

    def query_steps(self, positions: Array) -> Array | None:
        """For each position, the steps of a query there, or None if the index does not count any.

        The index says what a step is. An experiment tallies them over the starts of its ranges.
        """
        return None
