"""The node and edge arrays, and the climb from the sink.

The strings that lead from the root to a node are the longest of them and its suffixes down to some
length. So a node and an *offset* into its longest string name one path, and at the sink the offset
is a position of the text. The edges into a node split its offsets into consecutive ranges.

A parent is a *symbol*. The root has no row: symbol 0 is the root on the edge that starts with the
end marker, and `1 + byte` on that of a byte. Node `k` is `FIRST_NODE + k`, and the sink is last.
"""

from __future__ import annotations

from lzloom.plugin import Array, Compiled, CorruptError, kernel, out_of_line
from lzloom_plugins.indexes.cdawg.table import PackedTable

FIRST_NODE = 257

# A node: its first incoming edge, the length of its longest string, and its paths to the sink.
NODE_COLUMNS = 3
FIRST_EDGE, DEPTH, LEAVES = range(NODE_COLUMNS)

# An edge: where it comes from, the least offset that takes it, and the paths to the sink through
# the parent's edges with smaller labels. The offset of a node's only edge is 0, so that field holds
# a shortcut: the nearest symbol above that is the root or has several incoming edges.
EDGE_COLUMNS = 3
PARENT, OFFSET, BEFORE = range(EDGE_COLUMNS)
SHORTCUT = OFFSET

# A step of a heavy path, which is listed from the bottom: its node, the offsets of the bottom node
# that climb this far, the sum of `BEFORE` on the way, and the row of the path's top.
STEP_COLUMNS = 5
NODE, LOW, HIGH, PASSED, TOP = range(STEP_COLUMNS)


class Graph(Compiled):
    """The CDAWG of a text and an end marker. Queries only read it."""

    nodes: PackedTable  # and one more row, where the sink's edges end
    edges: PackedTable
    steps: PackedTable
    next_steps: PackedTable  # by node: the step that its heavy edge climbs to, or 0
    sink: int

    def __init__(
        self, nodes: PackedTable, edges: PackedTable, steps: PackedTable, next_steps: PackedTable
    ) -> None:
        self.nodes, self.edges, self.steps, self.next_steps = nodes, edges, steps, next_steps
        self.sink = nodes.rows - 2

    def rank(self, position: int) -> int:
        return self._without_marker(self.climb(position, 0)[1])

    def byte(self, position: int) -> int:
        symbol = self.climb(position, 0)[0]
        if not symbol:
            raise CorruptError("the index has an end marker inside its text")
        return symbol - 1

    def interval(self, start: int, length: int, rank: int) -> tuple[int, int]:
        symbol, before, _ = self.climb(start, length)
        first = rank + 1 - before
        last = first + self.nodes.get(symbol - FIRST_NODE, LEAVES) - 1
        return self._without_marker(first), self._without_marker(last) + 1

    @out_of_line
    def climb(self, position: int, length: int) -> tuple[int, int, int]:
        """Follow a suffix's path up to the last symbol at which `length` of its bytes are left.

        Returns that symbol, the paths from it to the sink that sort before the one taken, and the
        number of rounds. A round takes one edge, after a stretch of a heavy path if there is one.
        """
        node, offset, before = self.sink, position, 0
        for rounds in range(1, self.nodes.rows):
            if self.steps.rows:
                node, offset, passed = self._along_heavy_path(node, offset, length)
                before += passed
            first, stop = self.incoming(node)
            edge, offset = self.edge_at(first, stop, offset)
            parent = self.edges.get(edge, PARENT)
            if length and (parent < FIRST_NODE or self._left(parent - FIRST_NODE, offset) < length):
                return FIRST_NODE + node, before, rounds
            before += self.edges.get(edge, BEFORE)
            if parent < FIRST_NODE:
                return parent, before, rounds
            node = parent - FIRST_NODE
        raise CorruptError("the edges of the index form a cycle")

    @kernel
    def count_rounds(self, positions: Array, rounds: Array, start: int, stop: int) -> None:
        """Climb from some of the positions to the root."""
        for i in range(start, stop):
            rounds[i] = self.climb(positions[i], 0)[2]

    def incoming(self, node: int) -> tuple[int, int]:
        """The range of the edges into a node."""
        return self.nodes.get(node, FIRST_EDGE), self.nodes.get(node + 1, FIRST_EDGE)

    def from_the_top(self, number: int) -> int:
        """The nodes with parents first. Only a graph that was just built is known to be so."""
        return self.sink - 1 - number if number < self.sink else self.sink

    def edge_at(self, first: int, stop: int, offset: int) -> tuple[int, int]:
        """The one of a node's edges that an offset takes, and the offset in its parent."""
        least = 0
        while stop - first > 1:
            middle = (first + stop) >> 1
            found = self.edges.get(middle, OFFSET)
            if found <= offset:
                first, least = middle, found
            else:
                stop = middle
        return first, offset - least

    def _along_heavy_path(self, node: int, offset: int, length: int) -> tuple[int, int, int]:
        """The highest node that the climb reaches on this path, the offset there, and `BEFORE`."""
        steps, start = self.steps, self.next_steps.get(node, 0) - 1
        if start < 0:
            return node, offset, 0
        offset += steps.get(start, LOW)
        reached, stop = start, steps.get(start, TOP) + 1
        while stop - reached > 1:
            middle = (reached + stop) >> 1
            low, above = steps.get(middle, LOW), steps.get(middle, NODE)
            if low <= offset < steps.get(middle, HIGH) and (
                not length or self._left(above, offset - low) >= length
            ):
                reached, node = middle, above
            else:
                stop = middle
        passed = steps.get(reached, PASSED) - steps.get(start, PASSED)
        return node, offset - steps.get(reached, LOW), passed

    def _left(self, node: int, offset: int) -> int:
        return self.nodes.get(node, DEPTH) - offset

    def _without_marker(self, rank: int) -> int:
        """The end marker's own suffix sorts first, and is not counted."""
        if not 0 < rank < self.nodes.get(self.sink, DEPTH):
            raise CorruptError("the index counts more or fewer suffixes than its text has")
        return rank - 1
