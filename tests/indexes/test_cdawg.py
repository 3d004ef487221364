"""The CDAWG against maximal repeats by their definition, its bounds in steps, and forged arrays."""

import math
import mmap
import random
import sys
from collections import defaultdict

import attrs
import numpy as np
import pytest

import lzloom
from lzloom._indexing.text_index import indexed, restore
from lzloom._registry.registry import or_standard
from lzloom._system.process_memory import forget_peak, held_memory, peak_memory
from lzloom.plugin import CorruptError, Job, kernel
from lzloom.toolkit import _batching as batching
from lzloom_plugins.indexes._shared.maximal_repeats import count_edges
from lzloom_plugins.indexes._shared.suffix_arrays import SuffixArrays
from lzloom_plugins.indexes.cdawg import online
from lzloom_plugins.indexes.cdawg.extraction import extract
from lzloom_plugins.indexes.cdawg.graph import (
    DEPTH,
    FIRST_NODE,
    LEAVES,
    PARENT,
    SHORTCUT,
)
from lzloom_plugins.indexes.cdawg.table import PackedTable
from support import matrix
from support.texts import EDGE_CASES, fibonacci, noise, prose, short_texts

TEXTS = [b"", b"\0", b"\xff\0", b"babac", bytes(40), fibonacci(90), *short_texts(48, longest=60)]
STAIRS = b"".join(b"a" * length + b"b" for length in range(80))
DEEP = {"run": bytes(3000), "period": b"abc" * 1000, "stairs": STAIRS}
DEEP["two runs"] = bytes(1500) + b"a" + bytes(1500)


def create(text, **options):
    return matrix.build({"cdawg": options}, "index").create(text, Job())


def maximal_repeats(text):
    """For each one, the empty one too: its number of occurrences and of right extensions."""
    contexts, padded = defaultdict(list), [-1, *text, -1]
    for start in range(len(text) + 1):
        for stop in range(start, len(text) + 1):
            contexts[text[start:stop]].append((padded[start], padded[stop + 1]))
    repeats = {}
    for string, pairs in contexts.items():
        left, right = map(set, zip(*pairs, strict=True))
        if not string or min(len(left), len(right)) > 1:
            repeats[string] = len(pairs), len(right)
    return repeats


def spelled(graph, symbol):
    """A node's rule, expanded by way of every parent."""
    if symbol < FIRST_NODE:
        return [symbol - 1]
    edges = range(*graph.incoming(symbol - FIRST_NODE))
    return [byte for edge in edges for byte in spelled(graph, graph.edges.get(edge, PARENT))]


@pytest.mark.parametrize("wide", [False, True])
def test_nodes_and_edges_are_the_maximal_repeats_and_their_extensions(wide):
    for text in TEXTS:
        state, repeats = create(text, wide=wide), maximal_repeats(text)
        graph, parents = state.substrings(), defaultdict(int)
        assert state.edge_count() == sum(extensions for _, extensions in repeats.values())
        for edge in range(state.edge_count()):
            parents[graph.edges.get(edge, PARENT)] += 1
        found = [
            (
                graph.nodes.get(node, DEPTH),
                graph.nodes.get(node, LEAVES),
                parents[FIRST_NODE + node],
            )
            for node in range(graph.sink)
        ]
        assert sorted(found) == sorted((len(s), *counts) for s, counts in repeats.items() if s)
        assert spelled(graph, FIRST_NODE + graph.sink) == [*text, -1]


def test_edges_are_counted_without_the_graph():
    for text in TEXTS:
        arrays = SuffixArrays(text, False, Job())
        expected = sum(extensions for _, extensions in maximal_repeats(text).values())
        assert count_edges(arrays.suffixes(), arrays.lcp(), text) == expected


@pytest.mark.parametrize("heavy_paths", [False, True])
def test_queries_agree_with_the_sorted_suffixes(heavy_paths):
    for text in [*TEXTS[:22], STAIRS[:66]]:
        graph = create(text, heavy_paths=heavy_paths).substrings()
        suffixes = sorted(text[start:] for start in range(len(text)))
        for start in range(len(text)):
            rank = suffixes.index(text[start:])
            assert (graph.rank(start), graph.byte(start)) == (rank, text[start])
            for stop in range(start + 1, len(text) + 1, matrix.quick(23, 5)):
                ranks = [r for r, s in enumerate(suffixes) if s.startswith(text[start:stop])]
                assert graph.interval(start, stop - start, rank) == (ranks[0], ranks[-1] + 1)


@pytest.mark.parametrize("heavy_paths", [False, True])
def test_ranges_are_extracted_and_factorized_as_slices(heavy_paths):
    rng = random.Random(0)
    for text in [*TEXTS, *DEEP.values(), *(text[:8000] for text in EDGE_CASES.values())]:
        index = lzloom.build_index(text, {"cdawg": {"heavy_paths": heavy_paths}})
        assert index.extract() == text
        for _ in range(4):
            start, stop = sorted(rng.choices(range(len(text) + 1), k=2))
            assert index.extract(start, stop) == text[start:stop]
            found = index.factorize("lz78", start, stop)
            assert list(found.lengths) == list(lzloom.factorize(text[start:stop], "lz78").lengths)


@kernel
def climb(graph, start):
    return graph.climb(start, 0)


@pytest.mark.parametrize("text", [b"a", b"aaaa", b"abaababaabaab", prose(150)], ids=len)
def test_the_steps_of_a_query_are_the_edges_above_its_leaf_in_the_suffix_tree(text):
    def branches(string):
        starts = [i for i in range(len(text)) if text.startswith(string, i)]
        return len({text[i + len(string) :][:1] for i in starts}) > 1

    starts = np.arange(len(text))
    expected = [1 + sum(branches(text[i : j + 1]) for j in starts[i:]) for i in starts]
    assert create(text, heavy_paths=False).query_steps(starts).tolist() == expected


@pytest.mark.parametrize("name", DEEP)
def test_heavy_paths_bound_a_long_climb(name):
    text = DEEP[name]
    plain, heavy = (create(text, heavy_paths=flag).substrings() for flag in (False, True))
    bound = 2 * math.log2(len(text) + 1) + 1
    assert max(climb(heavy, start)[2] for start in range(len(text))) <= bound
    climbs = {start: climb(plain, start) for start in range(0, len(text), 397)}
    assert max(rounds for *_, rounds in climbs.values()) > 2 * bound
    assert all(climb(heavy, start)[:2] == found[:2] for start, found in climbs.items())


@pytest.mark.parametrize("name", DEEP)
def test_by_default_a_climb_is_short_on_any_text(name):
    text = prose(3000) + DEEP[name] * 4 + prose(500)
    default, plain, heavy = (create(text, heavy_paths=flag) for flag in (None, False, True))
    starts = range(0, len(text), 37)
    found, expected = ([climb(s.substrings(), at) for at in starts] for s in (default, plain))
    assert [answer[:2] for answer in found] == [answer[:2] for answer in expected]
    assert max(rounds for *_, rounds in found) <= 8 * math.log2(len(text))
    assert "steps" not in plain.space()
    assert default.space().get("steps", 0) < heavy.space()["steps"]


@pytest.mark.parametrize("text", [prose(9000), fibonacci(9000)], ids=["prose", "fibonacci"])
def test_by_default_short_paths_take_no_space(text):
    assert create(text).space() == create(text, heavy_paths=False).space()


def test_a_short_slice_of_a_long_run_takes_few_steps():
    text = b"ab" + bytes(30_000) + b"cd"
    graph = create(text).substrings()
    for start in (0, 9, 15_000, len(text) - 10):
        piece, expanded = extract(graph, start, start + 10)
        assert piece == text[start : start + 10]
        assert expanded < 2000


def test_large_graphs_agree_with_the_suffix_array():
    """Here blocks of every size move, the pool grows, and scouts set out."""
    edited = b"".join(prose(900)[:cut] + b"#" + prose(900)[cut:] for cut in range(0, 900, 11))
    for text in (noise(70_000), noise(70_000, letters=2), edited + prose(9000) + STAIRS):
        state, arrays = create(text), SuffixArrays(text, False, Job())
        assert state.edge_count() == arrays.cdawg_edges()
        assert state.extract(0, len(text)) == text
        for start in range(0, len(text), 101):
            assert climb(state.substrings(), start)[1] - 1 == arrays.ranks()[start]


def test_a_graph_that_outgrows_narrow_words_is_built_again(monkeypatch):
    text = prose(3000)
    narrow = create(text).arrays(len(text))
    monkeypatch.setattr(online, "_NARROW_WORDS", 8000)
    assert online.read_text(text, False, Job()).pool.words.itemsize == 8
    for name, array in create(text).arrays(len(text)).items():
        assert np.array_equal(array, narrow[name])


@pytest.mark.parametrize("text", [*DEEP.values(), fibonacci(3000)], ids=[*DEEP, "fibonacci"])
def test_building_takes_a_few_steps_for_each_byte(text, monkeypatch):
    shares, job = [], Job()
    monkeypatch.setattr(online, "_STEPS", 100)
    monkeypatch.setattr(Job, "report_progress", lambda _job, share: shares.append(share))
    online.read_text(text, False, job)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert 100 * len(shares) <= 3 * len(text)


@pytest.mark.parametrize("changes", [1, 500])
def test_a_text_that_changes_meanwhile_is_refused(changes, monkeypatch):
    def change(_job, _share):
        for _ in range(changes):
            text[rng.randrange(len(text))] = rng.choice(b"abc")

    text, rng = bytearray(prose(3000)), random.Random(0)
    monkeypatch.setattr(online, "_STEPS", 500)
    monkeypatch.setattr(Job, "report_progress", change)
    with pytest.raises(CorruptError, match="changed while"):
        lzloom.build_index(text, "cdawg")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a peak that can be reset")
def test_a_mapped_collection_is_indexed_in_little_space(tmp_path):
    rng, version, path = random.Random(0), bytearray(prose(1 << 17)), tmp_path / "versions"
    with path.open("wb") as file:
        for _ in range(256):
            version[rng.randrange(len(version))] = rng.randrange(256)
            file.write(version)
    create(prose(99) + bytes(999))  # loads the kernels
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as pages:
        forget_peak()
        held = held_memory()
        index = lzloom.build_index(pages, "cdawg")
        assert peak_memory() - held <= 1.5 * len(pages) + 4 * index.nbytes
    assert index.nbytes < len(index) / 10
    assert index.extract(len(index) - len(version)) == version


@pytest.mark.parametrize("text", [*DEEP.values(), fibonacci(3000)], ids=[*DEEP, "fibonacci"])
def test_a_slice_takes_a_few_steps_for_each_byte(text):
    graph = create(text, heavy_paths=False).substrings()
    for start, stop in [(0, len(text)), (1000, 2000)]:
        piece, expanded = extract(graph, start, stop)
        assert piece == text[start:stop]
        assert expanded <= 3 * len(piece)


def test_batches_leave_no_trace(monkeypatch):
    text = prose(2000) + STAIRS
    whole = create(text, heavy_paths=True).arrays(len(text))
    monkeypatch.setattr(batching, "_BATCH", 7)
    monkeypatch.setattr(online, "_STEPS", 1)
    for name, array in create(text, heavy_paths=True).arrays(len(text)).items():
        assert np.array_equal(array, whole[name])


def test_a_fibonacci_word_takes_logarithmic_space():
    assert lzloom.build_index(fibonacci(1 << 18), "cdawg").nbytes < 1000


def load(file, **arrays):
    return restore(attrs.evolve(file, arrays={**file.arrays, **arrays}), or_standard(None))


@pytest.mark.parametrize("heavy_paths", [False, True])
def test_forged_arrays_give_an_answer_or_are_corrupt(heavy_paths):
    text, rng, refused = prose(150) + STAIRS[:100], random.Random(0), 0
    file = indexed(lzloom.build_index(text, {"cdawg": {"heavy_paths": heavy_paths}})).as_file()
    assert load(file).extract() == text
    for name in [name for name, array in file.arrays.items() if len(array)] * 60:
        array = file.arrays[name].copy()
        for _ in range(rng.choice([1, 1, 20])):
            array.view("u1")[rng.randrange(array.nbytes)] ^= 1 << rng.randrange(8)
        for ask in (lambda i: len(i.extract()), lambda i: sum(i.factorize("lz78").lengths)):
            try:
                assert ask(load(file, **{name: array})) == len(text)
            except CorruptError:
                refused += 1
    assert refused > 100


@pytest.mark.parametrize("text", [bytes(9), fibonacci(50)])
def test_a_cycle_is_corrupt(text):
    index = lzloom.build_index(text, "cdawg")
    file, graph = indexed(index).as_file(), index._state.substrings()
    edges = PackedTable(graph.edges.rows, graph.edges.widths, graph.edges.data.copy())
    for edge in range(edges.rows):
        edges.set(edge, PARENT, FIRST_NODE)
        edges.set(edge, SHORTCUT, FIRST_NODE)
    forged = load(file, edges=edges.data)
    for ask in (forged.extract, lambda: forged.factorize("lz78")):
        with pytest.raises(CorruptError, match="cycle"):
            ask()


def test_a_forged_length_is_corrupt():
    file = indexed(lzloom.build_index(b"babac", "cdawg")).as_file()
    with pytest.raises(CorruptError, match="another length"):
        load(attrs.evolve(file, size=1 << 50))
