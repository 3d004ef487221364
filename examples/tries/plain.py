from lzloom.plugin import trie


@trie("plain_tst")
class PlainTernary:
    """Keeps the children of a node in a binary search tree."""

    def __init__(self):
        self.links, self.label = {}, {}

    def lookup(self, node, byte):
        child = self.links.get((node, "first"))
        while child and self.label[child] != byte:
            child = self.links.get((child, byte > self.label[child]))
        return child

    def insert(self, node, byte, child):
        link = node, "first"
        while sibling := self.links.get(link):
            link = sibling, byte > self.label[sibling]
        self.links[link], self.label[child] = child, byte
