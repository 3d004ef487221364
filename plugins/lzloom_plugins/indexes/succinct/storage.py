"""A tree as flat arrays, and back. The arrays are shared, not copied, and may be read-only."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from lzloom.plugin import Array
from lzloom_plugins.indexes.succinct.parentheses import Leaves, Parentheses
from lzloom_plugins.indexes.succinct.permutation import Permutation
from lzloom_plugins.indexes.succinct.tree import SuccinctTree
from lzloom_plugins.shared.rank_select import BitVector

Bits = TypeVar("Bits", bound=BitVector)


def to_arrays(tree: SuccinctTree) -> dict[str, Array]:
    """All but the text of a tree that holds ranks."""
    shape, order = tree.shape, tree.order
    arrays = {
        "sizes": np.array([order.stride, shape.bits.length], np.int64),
        "ranks": order.values,
        "shortcuts": order.shortcuts,
        "parentheses": shape.bits.words,
        "least_excess": shape.minima.values,
        "plcp": tree.plcp.words,
    }
    for name, bits in {"nodes": shape.bits, "leaves": shape.leaves, "plcp": tree.plcp}.items():
        arrays |= {f"{name}_before": bits.before, f"{name}_samples": bits.samples}
    return arrays


def from_arrays(text: bytes, arrays: Mapping[str, Array]) -> SuccinctTree:
    """Undo `to_arrays`. This trusts the arrays, and reads only `least_excess` through."""

    def vector(cls: type[Bits], name: str, words: str, length: int) -> Bits:
        bits = cls.__new__(cls)
        bits.words, bits.length = arrays[words], length
        bits.before, bits.samples = arrays[f"{name}_before"], arrays[f"{name}_samples"]
        bits.ones = int(bits.before[-1])
        return bits

    stride, length = arrays["sizes"].tolist()
    nodes = vector(BitVector, "nodes", "parentheses", length)
    leaves = vector(Leaves, "leaves", "parentheses", length)
    return SuccinctTree(
        text,
        Parentheses(nodes, leaves, arrays["least_excess"]),
        vector(BitVector, "plcp", "plcp", 2 * len(text)),
        Permutation(arrays["ranks"], arrays["shortcuts"], stride),
    )
