"""The shortest trie."""

from __future__ import annotations

import sys

from lzloom.plugin import trie


@trie("dict")
class Dict:
    """Python's dictionary, in plain Python.

    It stands for `unordered` in Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries".
    """

    def __init__(self) -> None:
        self.edges: dict[int, int] = {}

    def lookup(self, node: int, byte: int) -> int:
        return self.edges.get(node << 8 | byte, 0)

    def insert(self, node: int, byte: int, child: int) -> None:
        self.edges[node << 8 | byte] = child

    def space(self) -> dict[str, int]:
        integers = 2 * len(self.edges) * sys.getsizeof(1 << 32)
        return {"dictionary": sys.getsizeof(self.edges), "integers": integers}
