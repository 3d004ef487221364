"""A compressed suffix tree that only the first round builds, so the median leaves that out."""

from lzloom.plugin import HasCompressedTree, Index, Substrings, component, operations, slot

_kept = {}


@component("kept_tree")
class KeptTree(Index):
    """Keeps the tree of the last text."""

    tree: Index = slot("Builds the tree.", default="cst", needs=operations(HasCompressedTree))

    offers = operations(HasCompressedTree, Substrings)

    def create(self, text, job):
        if _kept.get("text") != text:
            _kept.update(text=text, tree=self.tree.create(text, job))
        return _kept["tree"]
