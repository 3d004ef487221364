"""The component `bonsai`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from lzloom.plugin import Buffer, Job, Source, Stream, Transform, component, option
from lzloom_plugins.transforms.bonsai import strategies
from lzloom_plugins.transforms.bonsai.reading import read_coding
from lzloom_plugins.transforms.bonsai.table import Shape


@component("bonsai")
class Bonsai(Transform):
    """LZ78 in about as little memory as its output takes, in both directions.

    A node is known by its cell in a compact hash table, so the trie stores no ids. The output is
    the tables, and then the node of each phrase; until the end, those wait in a temporary file.

    `multi` adds a table of twice the size whenever the last is full. `grow` moves the nodes to such
    a table. The other strategies put the input in a temporary file and use one table: `fixed` sizes
    it for the worst text of that length, `brute` doubles it and starts over until it suffices, and
    `exact` counts the phrases first, with `multi`.

    From Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", section 5; `exact` is their
    fix+. Unlike theirs, the hash function is a Feistel network, `fixed` takes its bound from the
    proof of Lemma 2.1, `grow` starts at 1,024 nodes whatever the input's length, `multi` ranks a
    node within its own table, and `layered2` has a wider first layer and a hashed last one.
    """

    strategy: Literal["fixed", "exact", "brute", "grow", "multi"] = option(
        "multi", "How the trie gets room for its nodes."
    )
    sampling: bool = option(
        True,
        "Remember where some nodes went, so that moving one takes at most 16 steps.",
        when={"strategy": ("grow",)},
    )
    displacement: Literal["layered2", "layered3"] = option(
        "layered2", "How displacements are kept in memory. The coded bytes are the same."
    )
    load: float = option(
        0.7, "The share of a table's cells that may be used.", minimum=0.1, maximum=0.95
    )

    def start(self, job: Job) -> Stream:
        shape = self._shape()
        if self.strategy == "multi":
            return strategies.MultipleTables(strategies.FIRST_NODES, shape, job)
        if self.strategy == "grow":
            return strategies.GrowingTable(strategies.FIRST_NODES, shape, job, self.sampling)
        spooled = {"fixed": strategies.fixed, "exact": strategies.exact, "brute": strategies.brute}
        return strategies.Spooled(spooled[self.strategy], shape, job)

    def restore(self, source: Source, job: Job) -> Iterable[Buffer]:
        return read_coding(source, self._shape(), job)

    def _shape(self) -> Shape:
        return Shape(self.load, {"layered2": 2, "layered3": 3}[self.displacement])
