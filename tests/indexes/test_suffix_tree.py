"""`suffix_tree` against a naive tree, and what parsers get from it."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lzloom
from lzloom.plugin import Job
from lzloom_plugins.indexes.suffix_tree import construction
from lzloom_plugins.indexes.suffix_tree.tree import Tree
from support import matrix
from support.oracles import common_prefix
from support.texts import fibonacci, noise, prose, short_texts

END = -1
TEXTS = (b"", b"\0", b"\xff\0", bytes(70), b"a" * 40 + b"b", fibonacci(90), *short_texts(24, 40))


def index_of(text, wide=False):
    return matrix.build({"suffix_tree": {"wide": wide}}, "index").create(text, Job())


def naive_tree(text):
    """The strings of all nodes, each with the ranks of its leaves. A leaf's string ends in END."""
    leaves = sorted((*text[start:], END) for start in range(len(text)))
    forks = {a[: common_prefix(a, b)] for a, b in itertools.combinations(leaves, 2)}
    return {
        string: [rank for rank, leaf in enumerate(leaves) if leaf[: len(string)] == string]
        for string in {(), *forks, *leaves}
    }


def string_of(tree, node):
    depth = tree.string_depth(node)
    start = tree.suffixes[tree.leaf_range(node)[0]] if depth else 0
    return (*tree.text[start : start + depth], *[END] * int(tree.is_leaf(node)))


@pytest.mark.parametrize("wide", [False, True])
def test_operations(wide, monkeypatch):
    monkeypatch.setattr(construction, "_STEP", 7)
    for text in TEXTS:
        index, expected = index_of(text, wide), naive_tree(text)
        tree = index.linked_tree()
        strings = [string_of(tree, node) for node in range(tree.root + 1 + len(text))]
        assert sorted(strings) == sorted(expected)
        assert strings[tree.root] == ()
        assert tree.nodes.itemsize == tree.leaf_parents.itemsize == (8 if wide else 4)
        for position in range(len(text)):
            assert strings[tree.leaf(position)] == (*text[position:], END)
        for node, string in enumerate(strings):
            path = [string[:n] for n in range(len(string) + 1) if string[:n] in expected]
            assert list(range(*tree.leaf_range(node))) == expected[string]
            assert strings[tree.parent(node)] == (path[-2] if string else ())
            for depth in range(1, tree.string_depth(node) + 1):
                highest = next(above for above in path if len(above) >= depth)
                assert strings[tree.weighted_ancestor(node, depth)] == highest
        firsts = [text.find(bytes(string)) for string in strings[: tree.root + 1]]
        assert index.first_occurrences().tolist() == firsts


def test_substring_operations():
    rng = random.Random(0)
    for text in TEXTS:
        substrings = index_of(text).substrings()
        suffixes = sorted(text[start:] for start in range(len(text)))
        for start in range(len(text)):
            rank, part = substrings.rank(start), text[start : rng.randint(start + 1, len(text))]
            assert (suffixes[rank], substrings.byte(start)) == (text[start:], text[start])
            ranks = [i for i, suffix in enumerate(suffixes) if suffix.startswith(part)]
            assert list(range(*substrings.interval(start, len(part), rank))) == ranks


def test_a_deep_tree_is_climbed_in_few_steps():
    class Depths:
        asked = 0

        def weight(self, node):
            self.asked += 1
            return tree.string_depth(node)

    rng, size = random.Random(0), 100_000
    tree = index_of(bytes(size)).linked_tree()
    for start in (0, *rng.sample(range(size), 100)):
        for depth in (1, rng.randint(1, size - start)):
            depths = Depths()
            assert tree.string_depth(tree.highest(tree.leaf(start), depths, depth)) == depth
            assert depths.asked <= 6 * size.bit_length()


def test_parts_are_flat_arrays_that_make_the_tree_again():
    index = index_of(b"banana")
    assert index.space() == {"text": 6}
    tree = index.linked_tree()
    assert index.space() == {
        "text": 6,
        "suffixes": 24,
        "ranks": 24,
        "nodes": 80,
        "leaf_parents": 24,
    }
    arrays = (tree.suffixes, tree.ranks, tree.nodes, tree.leaf_parents)
    again = Tree(b"banana", *(np.frombuffer(array.tobytes(), array.dtype) for array in arrays))
    index.free(*index.space())
    assert index.space() == {"text": 6}
    for rebuilt in (again, index.linked_tree()):
        assert rebuilt.interval(1, 2, rebuilt.rank(1)) == (1, 3)


@pytest.mark.parametrize("parser", ["lz77", "lz78", "closed"])
def test_parsers_share_an_index_and_leave_it_as_it_was(parser):
    text = prose(20_000)
    index = index_of(text)
    before = index.linked_tree().nodes.copy()
    part = matrix.build({parser: {"index": "suffix_tree"}}, "parser")

    def lengths(_):
        return [n for batch in part.parse(text, Job(index=index)) for n in batch.lengths]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lengths, range(3))) == [lengths(0)] * 3
    assert sum(lengths(0)) == len(text)
    assert np.array_equal(index.linked_tree().nodes, before)


@pytest.mark.parametrize("wide", [False, True])
def test_lz78_has_the_columns_of_the_trie_method(wide):
    for text in (b"aaababaaab", noise(100_000), *short_texts(60)):
        on_tree = lzloom.factorize(text, {"lz78": {"index": {"suffix_tree": {"wide": wide}}}})
        for name, values in lzloom.factorize(text, "lz78").columns.items():
            assert on_tree.columns[name].tolist() == values.tolist()


@pytest.mark.parametrize("overlap", [True, False])
def test_lz77_copies_from_the_leftmost_source(overlap):
    for text in TEXTS:
        found = lzloom.factorize(text, {"lz77": {"overlap": overlap, "index": "suffix_tree"}})
        for start, n, source in zip(
            found.starts, found.lengths, found.columns["source"], strict=True
        ):
            assert source == (text.find(text[start : start + n]) if n > 1 else 0)
