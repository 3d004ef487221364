"""Components from outside, in plain Python and in the compiled form."""

import pytest

import lzloom
from lzloom.plugin import (
    Array,
    Batch,
    Compiled,
    Encoder,
    Family,
    Parser,
    Table,
    TableState,
    Transform,
    TrieState,
    allocate,
    component,
    enlarge,
    option,
    trie,
)
from support import oracles
from support.texts import EDGE_CASES, prose


@trie("plain_edges")
class PlainEdges:
    def __init__(self):
        self.edges = {}

    def lookup(self, node, byte):
        return self.edges.get(node << 8 | byte)

    def insert(self, node, byte, child):
        assert type(node) is type(byte) is type(child) is int
        self.edges[node << 8 | byte] = child


@trie("matrix")
class Matrix(TrieState, Compiled):
    children: Array

    def __init__(self):
        self.children = allocate(256, "u4")

    def lookup(self, node, byte):
        return self.children[256 * node + byte]

    def insert(self, node, byte, child):
        self.children[256 * node + byte] = child

    def has_room(self, child):
        return 256 * child < len(self.children)

    def make_room(self, child):
        self.children = enlarge(self.children, 512 * child)


class DictState(dict, TableState):
    put = dict.__setitem__


@component("plain_table")
class PlainTable(Table):
    def create(self, demand):
        return DictState()


@component("decimal")
class Decimal(Encoder):
    def encode(self, values, bounds):
        return " ".join(map(str, values)).encode()

    def decode(self, data, bounds):
        return [int(word) for word in data.split()]


@component("literals")
class Literals(Parser):
    fault: str = option("")

    def family(self):
        return "lz78_pairs"

    def parse(self, text, job):
        text = text[:-1] if self.fault == "short" else text
        columns = {"reference": [int(self.fault == "bound")] * len(text), "byte": text}
        if self.fault == "column":
            del columns["byte"]
        yield Batch([int(self.fault != "empty")] * len(text), **columns)


@component("run_lengths")
class RunLengths(Family):
    columns = ("byte", "repeats")

    def bounds(self, column, batch):
        return 256 if column == "byte" else batch.span + 1

    def decode(self, batches, job):
        for batch in batches:
            yield batch.columns["byte"].astype("u1").repeat(batch.columns["repeats"])


@component("runs")
class Runs(Parser):
    def family(self):
        return "run_lengths"

    def parse(self, text, job):
        starts = [i for i in range(len(text)) if not i or text[i] != text[i - 1]]
        lengths = [
            stop - start for start, stop in zip(starts, [*starts[1:], len(text)], strict=False)
        ]
        yield Batch(lengths, byte=[text[i] for i in starts], repeats=lengths)


@component("reverse")
class Reverse(Transform):
    def encode(self, data):
        return data[::-1]

    decode = encode


REGISTRY = lzloom.Registry(
    plugins=[PlainEdges, Matrix, PlainTable, Decimal, Literals, RunLengths, Runs, Reverse]
)


@pytest.mark.parametrize("spec", ["plain_edges", "matrix", "{hash: {table: plain_table}}"])
@pytest.mark.parametrize("parser", ["lz78", "lzw"])
def test_tries_serve_both_parsers_and_are_not_needed_to_decode(parser, spec):
    pipeline = REGISTRY.pipeline(f"{parser}: {{trie: {spec}}}")
    for text in (b"", prose(20_000) + bytes(range(256))):
        found = oracles.phrases_of(lzloom.factorize(text, pipeline), text)
        assert found == getattr(oracles, parser)(text)
        assert lzloom.decompress(lzloom.compress(text, pipeline, store=False)) == text


@pytest.mark.parametrize(
    "spec",
    ["[lzw, decimal]", "literals", "[runs, decimal]", "runs", "[reverse, lz78, bit, reverse]"],
)
def test_plain_stages(spec):
    for text in (*EDGE_CASES.values(), prose(70_000)):
        blob = lzloom.compress(text, spec, store=False, registry=REGISTRY)
        assert lzloom.decompress(blob, registry=REGISTRY) == text


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("short", "cover 2 bytes of 3"),
        ("bound", "phrase 0 has 1 in the column 'reference'"),
        ("column", "gave the columns"),
        ("empty", "no empty phrase"),
    ],
)
def test_a_parser_that_breaks_its_contract_writes_no_file(fault, message):
    with pytest.raises(lzloom.PluginError, match=message):
        lzloom.compress(b"abc", {"literals": {"fault": fault}}, registry=REGISTRY)


def test_a_trie_that_never_has_room_is_an_error_and_no_hang():
    @trie("cramped")
    class Cramped(TrieState):
        def has_room(self, child):
            return False

    with pytest.raises(lzloom.PluginError, match="no room"):
        lzloom.compress(b"a", "lzw: {trie: cramped}", registry=lzloom.Registry(plugins=[Cramped]))
