"""The kind `index`: a structure over a whole text, which parsers query."""

from __future__ import annotations

from typing import Any

from lzloom._errors import PluginError
from lzloom._model.component import Component
from lzloom._model.job import Job


class IndexState:
    """The index of one text. Each operation that its component `offers` is a method here."""

    text: bytes

    def substrings(self) -> Any:
        """The object with the operations `rank`, `byte` and `interval`; by default this one.

        `rank(position)` counts the suffixes that sort before that one, and `byte(position)` reads
        the text. `interval(start, length, rank)` returns the half-open range of the ranks of the
        suffixes that begin with `text[start : start + length]`. That slice is whole and not empty,
        and `rank` is that of `start`. A `Compiled` object runs as machine code.
        """
        return self

    def space(self) -> dict[str, int]:
        """The bytes that each part takes now."""
        return {}


class Index(Component):
    """Indexes any bytes, with no end marker. Define `create`, and list operations in `offers`."""

    kind = "index"

    def create(self, text: bytes, job: Job) -> IndexState:
        """The index of a text, which may be empty."""
        raise PluginError(f"the index {self.name!r} must define create()")

    def start(self, text: bytes, job: Job) -> IndexState:
        """The index that the caller has already, or a new one. This is what parsers call."""
        return job.index or self.create(text, job)
