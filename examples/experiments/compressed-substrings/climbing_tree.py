"""The suffix tree as Shibata and Köppl measure it, which finds a locus parent by parent.

lzloom's `suffix_tree` skips ancestors with jump pointers. This index leaves them unused.
"""

from lzloom.plugin import (
    Compiled,
    HasLinkedTree,
    Index,
    IndexState,
    LinkedTree,
    Substrings,
    component,
    operations,
    slot,
)


@component("climbing_tree")
class ClimbingTree(Index):
    """A suffix tree without weighted ancestors."""

    tree: Index = slot("Builds the tree.", default="suffix_tree", needs=operations(HasLinkedTree))

    offers = operations(Substrings)

    def create(self, text, job):
        return Climbs(text, self.tree.create(text, job))


class Climbs(IndexState, Compiled):
    tree: LinkedTree

    def __init__(self, text, index):
        self.text, self.tree, self.space = text, index.linked_tree(), index.space

    def rank(self, position):
        return self.tree.rank(position)

    def byte(self, position):
        return self.tree.byte(position)

    def interval(self, start, length, rank):
        tree = self.tree
        node = tree.leaf(start)
        while tree.string_depth(tree.parent(node)) >= length:
            node = tree.parent(node)
        return tree.leaf_range(node)
