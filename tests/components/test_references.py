"""Copies from a reference, by `lzss` and `rlz`."""

import contextlib
import gc
import hashlib
import io
import itertools
import pickle
import random
import weakref

import numpy as np
import pytest

import lzloom
from lzloom._model.files import Reference
from lzloom._registry.references import with_reference
from support import matrix, oracles
from support.forging import forge, opened
from support.texts import EDGE_CASES, noise, prose, short_texts

OLD = noise(6000)
NEW = OLD[4000:] + prose(300) + OLD[:1500] + b"!" + OLD[1501:3000]
LZSS = [
    [{"lzss": {"finder": finder, "parsing": parsing, "repeats": repeats}}, encoder]
    for finder, parsing, repeats, encoder in matrix.quick(
        [("chains", "lazy", False, "bit"), ("chains", "greedy", False, "adaptive")],
        [
            *itertools.product(
                matrix.names("finder"),
                ["greedy", "lazy", "cost", "optimal"],
                [False, True],
                ["ans"],
            ),
            *itertools.product(["chains"], ["optimal"], [False, True], matrix.names("encoder")),
        ],
    )
]
NAMED = matrix.quick(["default"], [*(f"level{n}" for n in range(1, 10)), "patch", "long"])
MATCHING = [name for name in matrix.names("index") if "matcher" in matrix.COMPONENTS[name].offers]


def round_trip(text, spec, reference):
    blob = lzloom.compress(text, spec, reference=reference, store=False)
    assert lzloom.decompress(blob, reference=reference) == text
    return blob


@pytest.mark.parametrize("spec", [*LZSS, *NAMED, "rlz"], ids=str)
def test_copies_point_into_it(spec):
    assert len(round_trip(NEW, spec, OLD)) < (4000 if "ascii" in spec else 1500)
    for reference in (b"", b"a", bytes(70), EDGE_CASES["fibonacci"][:999]):
        for text in EDGE_CASES.values():
            round_trip(text[:700], spec, reference)


@pytest.mark.parametrize("encoder", ["ans", "adaptive"])
def test_a_window_that_slides(encoder):
    """The first segments copy from the reference, and the last ones cannot."""
    spec = [{"lzss": {"window": 8, "repeats": True}}, encoder]
    text = b"".join(noise(20, seed) + OLD[:40] + bytes(5000) for seed in range(60))
    round_trip(text, spec, OLD[:50])


def test_a_long_reference_is_remembered_and_reached_whole():
    old = noise(300_000)
    blocks = [old[start : start + 3000] for start in range(0, len(old), 3000)]
    spec = "[{lzss: {window: 1KiB, finder: {double: {bits: 8}}, parsing: greedy}}, ans]"
    assert len(round_trip(b"".join(blocks[::-1]), spec, old)) < 1500


def test_each_block_has_it_and_is_read_alone():
    spec = "blocks: {size: 1000, pipeline: default}"
    blob = round_trip(NEW, spec, OLD)
    assert len(blob) < 1500 and blob == lzloom.compress(
        NEW, spec, reference=OLD, threads=2, store=False
    )
    assert lzloom.extract(io.BytesIO(blob), 2500, 4200, reference=OLD) == NEW[2500:4200]


def test_a_reused_state_and_a_stream_give_the_same_run():
    chain = "[{lzss: {repeats: true}}, adaptive]"
    pipeline = with_reference(matrix.REGISTRY, chain, OLD)
    for text in (NEW[1900:2700], NEW[:900], NEW[1900:2700]):
        stored, streamed = (lzloom.compress(text, pipeline, store=store) for store in (True, False))
        assert opened(stored)[1] == opened(streamed)[1]


def test_sources_in_it_are_negative():
    phrases, joined = lzloom.factorize(NEW, "lzss", reference=OLD), OLD + NEW
    rows = zip(phrases.starts, phrases.lengths, phrases.columns["source"], strict=True)
    copies = [(start, length, source) for start, length, source in rows if length > 1]
    assert copies[0] == (0, 2000, -2000)
    for start, length, source in copies:
        assert joined[len(OLD) + source :][:length] == NEW[start : start + length]


@pytest.mark.parametrize("index", matrix.quick(["suffix_array"], MATCHING))
def test_rlz_agrees_with_the_definition(index):
    texts = [b"", *short_texts(24)]
    for reference, text in itertools.product(texts[::3], texts):
        found = lzloom.factorize(text, {"rlz": {"index": index}}, reference=reference)
        wanted = oracles.relative(text, reference)
        assert oracles.phrases_of(found, text) == wanted
        for phrase, source in zip(wanted, found.columns["source"], strict=True):
            if len(phrase) > 1:
                places = [i for i in range(len(reference)) if reference.startswith(phrase, i)]
                assert source == min(places, key=lambda place: reference[place:])


def test_a_phrase_of_rlz_may_span_several_pieces():
    old = prose(1000) * 1200
    assert len(round_trip(b"?" + old + b"?" + old[7:], "rlz", old)) < 500


@pytest.mark.parametrize("spec", ["rlz", "lzss", "[lzss, adaptive]"])
def test_forged_runs_are_refused(spec):
    description, [(kind, run)] = opened(round_trip(NEW, spec, OLD))
    rng, refused = random.Random(0), 0
    for _ in range(150):
        damaged = bytearray(run)
        damaged[rng.randrange(len(run))] ^= 1 << rng.randrange(8)
        blob, refused = forge(description, [(kind, bytes(damaged))], NEW), refused + 1
        with contextlib.suppress(lzloom.CorruptError):
            assert lzloom.decompress(blob, reference=OLD) == NEW
            refused -= 1
    assert refused > 100


def test_a_copy_longer_than_the_reference_is_refused():
    description, frames = opened(round_trip(OLD, "rlz", OLD))
    shorter = hashlib.sha256(OLD[:-1]).hexdigest()
    description["decode"][0] = {"reference_copies": {"reference": {"sha256": shorter}}}
    with pytest.raises(lzloom.CorruptError, match="longer than the reference"):
        lzloom.decompress(forge(description, frames, OLD), reference=OLD[:-1])


@pytest.mark.parametrize(("given", "message"), [(None, "needs the reference"), (NEW, "is wrong")])
def test_a_missing_or_wrong_one_shows_before_any_byte(given, message):
    blob = lzloom.compress(NEW, reference=OLD)
    description, frames = opened(blob)
    stored_first = forge(description, [(3, b"stored"), *frames], b"stored" + NEW)
    assert lzloom.decompress(stored_first, reference=OLD) == b"stored" + NEW
    for file, buffer in itertools.product((blob, stored_first), [bytearray(9000)]):
        refusal = pytest.raises(lzloom.PluginError, match=message)
        with refusal as caught:
            lzloom.decompress_into(file, buffer, reference=given)
        assert hashlib.sha256(OLD).hexdigest() in str(caught.value) and not any(buffer)
        with pytest.raises(lzloom.PluginError, match=message):
            lzloom.extract(io.BytesIO(file), 0, 1, reference=given)


@pytest.mark.parametrize(
    ("spec", "options", "message"),
    [
        ("lz78", {}, "cannot use a reference"),
        ("repetitive", {}, "cannot use a reference"),
        ("lzss: {reference: null}", {}, "cannot use a reference"),
        ("lzw", {"format": "Z"}, "cannot use a reference"),
        ("rlz", {"reference": None}, "give reference="),
    ],
)
def test_a_pipeline_that_does_not_fit(spec, options, message, tmp_path):
    options = {"reference": OLD} | options
    with pytest.raises(lzloom.SpecError, match=message):
        lzloom.compress(b"", spec, **options)
    with pytest.raises(lzloom.SpecError, match=message):
        lzloom.open(tmp_path / "a", "w", spec, **options)
    assert not list(tmp_path.iterdir())


def test_any_buffer_and_any_form_of_spec():
    blob, pipeline = lzloom.compress(NEW, reference=OLD), matrix.REGISTRY.pipeline("default")
    for reference in (bytearray(OLD), memoryview(OLD), np.frombuffer(OLD, "<u4")):
        assert lzloom.compress(NEW, pipeline, reference=reference) == blob
        assert lzloom.decompress(blob, reference=reference) == NEW
    pickled = pickle.dumps(with_reference(matrix.REGISTRY, "default", OLD))
    assert lzloom.compress(NEW, pickle.loads(pickled)) == blob
    with pytest.raises(TypeError, match="not a path"):
        lzloom.compress(NEW, reference="old.bin")


def test_files_are_flushed_and_appended_to(tmp_path):
    path, changing = tmp_path / "new.lzl", bytearray(OLD)
    with lzloom.open(path, "w", reference=changing) as file:
        changing.clear()
        file.write(NEW[:2500])
        file.flush()
        file.write(NEW[2500:])
    with lzloom.open(path, "a", reference=OLD) as file:
        file.write(OLD)
    assert path.stat().st_size < 2000
    with lzloom.open(path, reference=OLD) as file:
        assert file.read() == NEW + OLD


@pytest.mark.parametrize("spec", matrix.quick(["long"], ["long", "default", "dense"]))
def test_no_cache_keeps_a_large_one(spec):
    reference = Reference(noise(300_000))
    round_trip(NEW, spec, reference)
    watched = weakref.ref(reference)
    del reference
    gc.collect()
    assert watched() is None


def test_reading_with_one_looks_for_no_plugins(monkeypatch):
    """That took longer than decoding a small file. The registry itself keeps no reference."""
    blob = lzloom.compress(NEW, reference=OLD)
    monkeypatch.delattr("lzloom._registry.resolver.discover")
    assert lzloom.decompress(blob, reference=OLD) == NEW
    with pytest.raises(lzloom.Error, match="reference"):
        lzloom.decompress(blob)
