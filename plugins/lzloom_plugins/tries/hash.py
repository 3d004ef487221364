"""A trie that is only its edges, kept in a hash table."""

from __future__ import annotations

from lzloom.plugin import Compiled, Demand, Table, TableState, Trie, TrieState, component, slot


@component("hash")
class Hash(Trie):
    """Maps each pair of a parent and a byte to the child, in a hash table.

    From Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", section 4.2.
    """

    table: Table = slot("Holds the edges.")

    def create(self, demand: Demand) -> TrieState:
        return HashedEdges(self.table.create(demand))


class HashedEdges(TrieState, Compiled):
    """The key of an edge is `256 * parent + byte`, and a parent's id is below its child's."""

    table: TableState

    def __init__(self, table: TableState) -> None:
        self.table = table

    def lookup(self, node: int, byte: int) -> int:
        return self.table.get(node << 8 | byte)

    def insert(self, node: int, byte: int, child: int) -> None:
        self.table.put(node << 8 | byte, child)

    def has_room(self, child: int) -> bool:
        return self.table.has_room((child << 8) - 1, child)

    def make_room(self, child: int) -> None:
        self.table.make_room((child << 8) - 1, child)

    def space(self) -> dict[str, int]:
        return self.table.space()
