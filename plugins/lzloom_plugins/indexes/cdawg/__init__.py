"""The compact directed acyclic word graph."""

from __future__ import annotations

from typing import Self

import numpy as np

from lzloom.plugin import (
    Array,
    CorruptError,
    Index,
    IndexState,
    Job,
    SavedIndex,
    Substrings,
    component,
    operations,
    option,
)
from lzloom.toolkit import MAX_FIELD_BITS, in_batches
from lzloom_plugins.indexes.cdawg.construction import build_graph
from lzloom_plugins.indexes.cdawg.extraction import extract
from lzloom_plugins.indexes.cdawg.graph import (
    DEPTH,
    EDGE_COLUMNS,
    NODE_COLUMNS,
    STEP_COLUMNS,
    Graph,
)
from lzloom_plugins.indexes.cdawg.heavy_paths import add_heavy_paths
from lzloom_plugins.indexes.cdawg.table import PackedTable

_LONG = 8  # edges on a heavy path, and on a climb for each bit of a position


@component("cdawg")
class Cdawg(Index):
    """The compact directed acyclic word graph: tiny for a repetitive text, which it does not keep.

    From Shibata and Köppl, "LZ78 Substring Compression in Compressed Space", sections 3.3 and 4.1.
    The text gets an end marker. Each maximal repeat is a node, and each node and edge takes three
    fields of about lg n bits. It is built in one pass and linear time, after Inenaga and others,
    "On-Line Construction of Compact Directed Acyclic Word Graphs". That reads the text where it
    lies, and takes up to about three times the finished index and 0.3 bytes a byte.

    A query climbs from the sink, edge by edge. That is a few edges on ordinary text, but up to n
    on a long run of one byte, which also has 2n edges. Heavy paths, the centroid path
    decomposition, cut a climb to 2 lg(n + 1) + 1 rounds, for up to six more fields for each node.
    By default they are added only if some climb has more than 8 lg n edges, and then only those of
    8 edges or more. So a climb takes O(log n) rounds on any text. A slice of the text takes linear
    time and a climb at each end, or where those are long a climb on heavy paths for each byte.

    Unlike in the paper, an edge holds its search key in place of its length, and edges and heavy
    paths are searched by bisection, so a query takes O(log² n) time. An edge is heavy if it has
    more than half of the paths both out of its parent and into its child.
    """

    heavy_paths: bool | None = option(
        None, "Add all heavy paths, which bound a climb, or none. Left open, the long ones."
    )
    wide: bool = option(False, "Use the widest positions and fields even where less would do.")

    offers = operations(Substrings)
    borrows_text = True

    def create(self, text: bytes, job: Job) -> IndexState:
        graph, longest_climb = build_graph(text, self.wide, job)
        if self.heavy_paths:
            add_heavy_paths(graph, 1)
        elif self.heavy_paths is None and longest_climb > _LONG * len(text).bit_length():
            add_heavy_paths(graph, _LONG)
        state = CdawgArrays(graph)
        job.report_space(state.space())
        return state

    def restore(self, saved: SavedIndex, job: Job) -> IndexState:
        return CdawgArrays.restore(saved)


class CdawgArrays(IndexState):
    """A finished graph."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @classmethod
    def restore(cls, saved: SavedIndex) -> Self:
        """Put together what `arrays` gave. The queries guard themselves against forged fields."""
        width, nodes, edges, steps = saved.array("shape", "i8", 4).tolist()
        if not 0 < width <= MAX_FIELD_BITS or min(nodes, edges) < 1 or steps < 0:
            raise CorruptError("the index's part 'shape' does not describe a graph")
        graph = Graph(
            PackedTable.restore(saved, "nodes", nodes + 1, NODE_COLUMNS, width),
            PackedTable.restore(saved, "edges", edges, EDGE_COLUMNS, width),
            PackedTable.restore(saved, "steps", steps, STEP_COLUMNS, width),
            PackedTable.restore(saved, "next_steps", nodes if steps else 0, 1, width),
        )
        if graph.nodes.get(graph.sink, DEPTH) != saved.size + 1:
            raise CorruptError("the index's graph is that of a text of another length")
        return cls(graph)

    def arrays(self, size: int) -> dict[str, Array]:
        graph = self._graph
        shape = [graph.nodes.width, graph.sink + 1, graph.edges.rows, graph.steps.rows]
        return {"shape": np.array(shape, np.int64)} | self._tables()

    def substrings(self) -> Graph:
        return self._graph

    def extract(self, start: int, stop: int) -> bytes:
        return extract(self._graph, int(start), int(stop))[0]

    def query_steps(self, positions: Array) -> Array:
        """The rounds of each climb. Without heavy paths, those are the edges of the path."""
        rounds = np.empty(len(positions), np.int64)
        in_batches(self._graph.count_rounds, len(positions), positions, rounds)
        return rounds

    def edge_count(self) -> int:
        """The measure `e`: the number of edges, for the text with its end marker."""
        return self._graph.edges.rows

    def space(self) -> dict[str, int]:
        return {name: data.nbytes for name, data in self._tables().items() if len(data)}

    def _tables(self) -> dict[str, Array]:
        names = ("nodes", "edges", "steps", "next_steps")
        return {name: getattr(self._graph, name).data for name in names}
