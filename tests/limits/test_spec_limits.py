"""Specs and registry files just within each limit work, and those past it are refused."""

import pickle

import pytest

import lzloom
from lzloom._container.frames import Kind
from lzloom.plugin import Transform, component, option
from support import matrix
from support.capped import capped
from support.forging import forge


def nested_blocks(levels):
    return {"blocks": {"pipeline": nested_blocks(levels - 1)}} if levels else "noop"


def pipelines(*specs):
    return "pipelines:\n" + "".join(f"  p{i}: {spec}\n" for i, spec in enumerate(specs))


def doubling(times):
    return "[&a0 x, " + ", ".join(f"&a{i + 1} [*a{i}, *a{i}]" for i in range(times)) + "]"


SPECS = {
    "long": ("x" * (1 << 20) + "x", "limit of 1,048,576 characters"),
    "deep": ("[" * 500_000, "limit of 64 levels"),
    "aliases of lists": (doubling(60), "limit of 100,000 parts"),
    "aliases of text": ("[&a " + "x" * 9999 + ", *a" * 999 + "]", "limit of 1,048,576 characters"),
    "its own alias": ("&a [*a]", "contains itself"),
    "many stages": (["noop"] * 65, "limit of 64 stages"),
    "too deep for a header": (nested_blocks(22), "limit of 64 levels"),
}
if matrix.FULL:
    SPECS["many parts"] = ("[" + "a," * 500_000 + "]", "limit of 100,000 parts")
FILES = {
    "large": ("#" * (1 << 20) + "\n", "limit of 1,048,576 bytes"),
    "a cycle": (pipelines("p1", "[lzw, p0]"), "p0 -> p1 -> p0"),
    "a cycle through blocks": (pipelines("{blocks: {pipeline: p0}}"), "contains itself"),
    "doubling": (pipelines(*(f"[p{i}, p{i}]" for i in range(1, 60)), "noop"), "64 stages"),
    "a wide cycle": (
        pipelines(f"[{'{blocks: {pipeline: p1}}, ' * 62}p0]", f"[{'noop, ' * 62}]"),
        "64 stages",
    ),
    "lists in names": (
        pipelines(*(f"{'[' * 55}p{i}{']' * 55}" for i in range(1, 30)), "noop"),
        "limit of 64 levels",
    ),
    "aliases of quoted aliases": (
        pipelines(f"&q '{doubling(13)}'", *["*q"] * 999),
        "limit of 100,000 parts",
    ),
}


@pytest.mark.parametrize("name", SPECS)
def test_a_spec_past_a_limit(name):
    def work():
        with pytest.raises(lzloom.SpecError, match=SPECS[name][1]):
            lzloom.compress(b"", SPECS[name][0])

    capped(work, 128 << 20)


@pytest.mark.parametrize("name", FILES)
def test_a_registry_file_past_a_limit(name, tmp_path):
    (tmp_path / "file").write_text(FILES[name][0])

    def work():
        with pytest.raises(lzloom.SpecError, match=FILES[name][1]):
            lzloom.Registry(files=[tmp_path / "file"])

    capped(work)


@pytest.mark.parametrize("spec", [["noop"] * 64, nested_blocks(21)], ids=["stages", "levels"])
def test_a_spec_at_a_limit_comes_back(spec):
    def work():
        pipeline = pickle.loads(pickle.dumps(lzloom.Registry().pipeline(spec)))
        assert pipeline == lzloom.Registry().pipeline(spec)
        assert lzloom.decompress(lzloom.compress(b"abc", pipeline, store=False), 3) == b"abc"

    capped(work)


def test_a_quoted_spec_keeps_its_line(tmp_path):
    (tmp_path / "file").write_text(pipelines("lzw", "lzw", "'lz78: {trie:hash'"))
    with pytest.raises(lzloom.SpecError, match=r"file:4: not valid YAML.*space after each colon"):
        lzloom.Registry(files=[tmp_path / "file"])


def test_a_spec_too_long_for_a_header():
    @component("labelled")
    class Labelled(Transform):
        """Has an option of any length."""

        label: str = option("", "Anything.")

    spec = {"labelled": {"label": "x" * 40_000}}
    with pytest.raises(lzloom.SpecError, match="holds 65,535 bytes"):
        lzloom.compress(b"", spec, registry=lzloom.Registry(plugins=[Labelled]))


@pytest.mark.parametrize(
    ("chain", "cause"),
    [
        (["noop"] * 5000, "limit of 64 stages"),
        ([{"blocks": {"pipeline": ["noop"] * 60}}] * 60, "limit of 64 stages"),
        ([nested_blocks(40)], "limit of 64 levels"),
    ],
    ids=["stages", "inner stages", "levels"],
)
def test_a_header_past_a_limit(chain, cause):
    def work():
        with pytest.raises(lzloom.CorruptError, match=cause):
            lzloom.decompress(forge({"decode": chain, "spec": ""}, [(Kind.CODED_LAST, b"")], b""))

    capped(work)
