from lzloom.plugin import Array, Compiled, TrieState, allocate, enlarge, prefetch, trie


@trie("compiled_tst")
class CompiledTernary(TrieState, Compiled):
    """Keeps the children of a node in a binary search tree, in arrays."""

    links: Array  # three for each node: its smaller sibling, its larger one and its first child
    label: Array

    def __init__(self):
        self.links, self.label = allocate(3, "u4"), allocate(1, "u1")

    def lookup(self, node, byte):
        child = self.links[3 * node + 2]
        while child and self.label[child] != byte:
            smaller, larger = self.links[3 * child], self.links[3 * child + 1]
            child = larger if byte > self.label[child] else smaller
            prefetch(self.links, 3 * child)
        return child

    def insert(self, node, byte, child):
        link = 3 * node + 2
        while self.links[link]:
            sibling = self.links[link]
            link = 3 * sibling + (byte > self.label[sibling])
        self.links[link], self.label[child] = child, byte

    def has_room(self, child):
        return child < len(self.label)

    def make_room(self, child):
        self.links = enlarge(self.links, 6 * child)
        self.label = enlarge(self.label, 2 * child)
