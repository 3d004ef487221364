"""A trie in three arrays, in which the children of a node form a linked list."""

from __future__ import annotations

from lzloom.plugin import Array, Compiled, Demand, Trie, TrieState, allocate, component, enlarge


@component("binary")
class Binary(Trie):
    """First child and next sibling, with the siblings in the order of their insertion.

    9 bytes a node, and slow on large alphabets. From Arroyuelo and others, "Engineering Practical
    Lempel-Ziv Tries", section 4.1.1.
    """

    def create(self, demand: Demand) -> TrieState:
        return BinaryNodes()


class BinaryNodes(TrieState, Compiled):
    """Entry `x` of each array belongs to node `x`. A link of 0 leads nowhere."""

    first_child: Array
    next_sibling: Array
    label: Array

    def __init__(self) -> None:
        self.first_child, self.next_sibling = allocate(1024, "u4"), allocate(1024, "u4")
        self.label = allocate(1024, "u1")

    def lookup(self, node: int, byte: int) -> int:
        child = self.first_child[node]
        while child and self.label[child] != byte:
            child = self.next_sibling[child]
        return child

    def insert(self, node: int, byte: int, child: int) -> None:
        self.label[child] = byte
        sibling = self.first_child[node]
        if not sibling:
            self.first_child[node] = child
            return
        while self.next_sibling[sibling]:
            sibling = self.next_sibling[sibling]
        self.next_sibling[sibling] = child

    def has_room(self, child: int) -> bool:
        return child < len(self.label)

    def make_room(self, child: int) -> None:
        self.first_child = enlarge(self.first_child, 2 * child)
        self.next_sibling = enlarge(self.next_sibling, 2 * child)
        self.label = enlarge(self.label, 2 * child)

    def space(self) -> dict[str, int]:
        links = self.first_child.nbytes + self.next_sibling.nbytes
        return {"links": links, "labels": self.label.nbytes}
