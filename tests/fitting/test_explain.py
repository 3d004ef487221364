"""The tree that `explain` gives."""

import collections
import io
import math
import random
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import lzloom
from lzloom._api.accounts import entropy
from lzloom.plugin import Chain, Job, Transform, WholeInput, component, run_chain, slot, undo_chain
from support import matrix, oracles
from support.texts import noise, prose

TEXT = prose(20_000)
FIXTURES = Path(__file__).parents[1] / "fixtures"
STORED_FILES = matrix.quick(
    ["v1-blocks.lzl", "v1-joined-and-stored.lzl", "v2-joined-and-flushed.lzl", "original.bin.Z"],
    [path.name for path in sorted(FIXTURES.iterdir()) if path.suffix in (".lzl", ".Z")],
)


@component("halves")
class Halves(Transform):
    """Codes the first 1000 bytes, and keeps the others."""

    inner: Chain = slot("For the start.", default="lzw")

    def start(self, job):
        def code(text):
            coded = run_chain(self.inner, text[:1000], Job())
            return [len(coded).to_bytes(3, "little"), coded, text[1000:]]

        return WholeInput(code)

    def restore(self, source, job):
        coded = source.read(int.from_bytes(source.read(3), "little"))
        yield from undo_chain(self.inner, [coded], job)
        for piece in source:
            job.count("stored", len(piece))
            yield piece


@component("twice")
class Twice(Transform):
    inner: Chain = slot("Runs on its own output.", default="lzw")

    def start(self, job):
        return WholeInput(lambda t: [run_chain(self.inner, run_chain(self.inner, t, job), job)])

    def restore(self, source, job):
        return undo_chain(self.inner, undo_chain(self.inner, source, job), job)


REGISTRY = lzloom.Registry(plugins=[Halves, Twice])


def nodes(tree):
    yield tree
    for part in tree.parts:
        yield from nodes(part)


def at(tree, path):
    for name in path.split("/"):
        (tree,) = (part for part in tree.parts if part.name == name)
    return tree


def names(tree):
    return [part.name for part in tree.parts]


def checked(tree, size):
    assert tree.size == size
    for node in nodes(tree):
        assert node.size >= 0
        assert not node.parts or sum(part.size for part in node.parts) == node.size
    return tree


def explained(text, spec, **options):
    options["registry"] = REGISTRY
    size = len(lzloom.compress(text, spec, **options))
    return checked(lzloom.explain(text, spec, **options), size)


def entropy_of(values):
    return sum(n * math.log2(len(values) / n) for n in collections.Counter(values).values()) / len(
        values
    )


@pytest.mark.parametrize("spec", matrix.quick(["default", "lzw", "zlib"], matrix.pipelines()))
def test_the_parts_add_up(spec):
    for text in (b"", b"a", b"ab" * 300, noise(3000), TEXT):
        assert explained(text, spec).bytes_in == len(text)


def test_columns_are_those_of_the_definition():
    tree, phrases = explained(TEXT, "lz78"), lzloom.factorize(TEXT, "lz78")
    count, references = len(oracles.lz78(TEXT)), phrases.columns["reference"].tolist()
    reference, byte = at(tree, "lz78/bit/reference"), at(tree, "lz78/bit/byte")
    assert (byte.values, byte.size, byte.bits_per_value) == (count, count, 8)
    assert 0 <= reference.size - sum(n.bit_length() for n in range(count)) / 8 < 3  # padding
    assert reference.entropy == pytest.approx(entropy_of(references[1:]))
    assert byte.entropy == pytest.approx(entropy_of(phrases.columns["byte"].tolist()))
    assert tree.entropy == pytest.approx(entropy_of(TEXT))
    assert tree.seconds > at(tree, "lz78").seconds > at(tree, "lz78/bit").seconds > 0


def test_blocks_are_summed_and_stored_ones_shown():
    blocks = [TEXT[:5000], noise(5000), TEXT[5000:10_000]]
    tree = at(explained(b"".join(blocks), "blocks: {size: 5000, pipeline: lzw}"), "blocks")
    assert names(tree) == ["lzw", "stored", "framing"]
    assert (at(tree, "stored").size, at(tree, "lzw").bytes_in) == (5000, 10_000)
    assert at(tree, "lzw/bit/code").values == sum(len(oracles.lzw(b)) for b in blocks[::2])


def test_choose_shows_only_the_winners():
    text = TEXT[:5000] + bytes(5000)
    tree = explained(text, "blocks: {size: 5000, pipeline: {choose: [noop, lzw, rle]}}")
    choose = at(tree, "blocks/choose")
    assert {part.name: part.bytes_in for part in choose.parts} == {
        "lzw": 5000,
        "rle": 5000,
        "framing": None,
    }
    assert at(choose, "framing").size == 2


def test_streams_have_their_own_values():
    rng = random.Random(0)
    table = np.array([(i // 100, rng.getrandbits(16)) for i in range(3000)], "<u4,<u2")
    spec = {"fields": {"dtype": "<u4,<u2", "block": 6000, "streams": {"f0": "lzw", "f1": "noop"}}}
    fields = at(explained(table.tobytes(), spec), "fields")
    assert (at(fields, "f0").values, at(fields, "f0/lzw").bytes_in) == (3000, 12_000)
    assert at(fields, "f0").entropy == pytest.approx(math.log2(30))
    assert at(fields, "f0").seconds > at(fields, "f0/lzw").seconds > 0
    assert at(fields, "f1/stored").size == 6000


def test_the_chains_of_a_plugin():
    halves = at(explained(TEXT, "halves", store=False), "halves")
    assert (at(halves, "lzw").bytes_in, at(halves, "stored").size) == (1000, len(TEXT) - 1000)
    assert at(halves, "framing").size == 3
    twice = at(explained(TEXT, "twice", store=False), "twice")
    assert [(part.name, part.size) for part in twice.parts] == [("lzw", 0), ("output", twice.size)]


def test_what_is_coded_again_has_no_size():
    bit = at(explained(TEXT, "[lzw, bit, zlib]"), "lzw/bit")
    assert at(bit, "code").size == 0
    assert at(bit, "code").bytes_out + at(bit, "framing").bytes_out == at(bit, "zlib").bytes_in


def test_an_encoder_of_whole_batches_has_no_columns():
    tree = checked(lzloom.explain(path := FIXTURES / "v2-adaptive.lzl"), len(path.read_bytes()))
    (adaptive,) = (node for node in nodes(tree) if node.name == "adaptive")
    assert (adaptive.parts, adaptive.entropy) == ((), None)
    assert adaptive.values > 0


@pytest.mark.parametrize("name", STORED_FILES)
def test_stored_files(name):
    blob = (FIXTURES / name).read_bytes()
    reference = (FIXTURES / "original.bin").read_bytes()[300:2000]  # ignored where none is needed
    tree = checked(lzloom.explain(blob, reference=reference), len(blob))
    original = lzloom.decompress(blob, reference=reference)
    assert (tree.bytes_in, tree.seconds) == (len(original), None)


def test_a_file_has_the_tree_of_its_making():
    def figures(tree):
        return [(node.name, node.size, node.values, node.entropy) for node in nodes(tree)]

    blob = lzloom.compress(TEXT)
    assert figures(lzloom.explain(blob)) == figures(lzloom.explain(TEXT))
    assert lzloom.explain(blob, "lzw").bytes_in == len(blob)
    assert at(checked(lzloom.explain(blob * 2), 2 * len(blob)), "blocks").bytes_in == 2 * len(TEXT)


def test_a_flushed_run():
    file = io.BytesIO()
    with lzloom.open(file, "wb") as writer:
        for start in range(0, len(TEXT), 2000):
            writer.write(TEXT[start : start + 2000])
            writer.flush()
    tree = checked(lzloom.explain(file.getvalue()), len(file.getvalue()))
    assert at(tree, "lzss").bytes_in == len(TEXT)


def test_damage_is_an_error():
    blob = bytearray(lzloom.compress(TEXT, "lzw"))
    with pytest.raises(lzloom.CorruptError, match="cut short"):
        lzloom.explain(blob[:-3])
    blob[500] ^= 1
    with pytest.raises(lzloom.CorruptError, match="checksum"):
        lzloom.explain(blob)


def test_a_reference():
    new = TEXT[:9000] + b"news" + TEXT[9000:]
    tree = explained(new, "default", reference=TEXT)
    assert tree.size < 400
    blob = lzloom.compress(new, reference=TEXT)
    assert "lzss" in names(at(checked(lzloom.explain(blob, reference=TEXT), len(blob)), "blocks"))
    with pytest.raises(lzloom.Error, match="reference"):
        lzloom.explain(blob)


def test_the_tables_escape_names():
    spec = {"fields": {"dtype": "u1", "for_numbers": ["noop"], "for_bytes": ["noop"]}}
    tree = lzloom.Explanation(name="<b>\x1b", kind="file", size=9, parts=(explained(TEXT, spec),))
    heading, root, *rows = str(tree).splitlines()
    assert (heading.split()[:2], root.split()) == (["Part", "Size"], [r"<b>\x1b", "9", "100.0%"])
    assert len(rows) == len(list(nodes(tree))) - 1
    assert r">&lt;b&gt;\x1b<" in tree._repr_html_()


def test_the_entropy_of_pieces(monkeypatch):
    rng = np.random.default_rng(0)
    values, histogram = (
        rng.geometric(0.002, 20_000) * rng.choice([-1, 1], 20_000),
        entropy.Histogram(),
    )
    for piece in np.array_split(values, 37):
        histogram.add(piece)
    assert histogram.bits() / len(values) == pytest.approx(entropy_of(values.tolist()))

    monkeypatch.setattr(entropy, "MOST_DISTINCT", 1000)
    histogram = entropy.Histogram()
    for start in range(1000, 1000 + 8 * 1024, 1024):
        histogram.add(np.arange(start, start + 1024))
    assert histogram.bits() == 8 * 1024 * 10


def test_memory_does_not_follow_the_input(tmp_path):
    (path := tmp_path / "large").write_bytes(TEXT * 2000)
    spec = "blocks: {size: 1MiB, pipeline: noop}"
    lzloom.explain(TEXT, spec)
    tracemalloc.start()
    try:
        assert lzloom.explain(path, spec).bytes_in == 40_000_000
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
