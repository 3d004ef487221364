"""Runs a pipeline in every way that needs machine code of its own."""

from __future__ import annotations

import contextlib
import io
import random
from collections.abc import Iterable, Iterator

from lzloom._api.functions import compress, decompress
from lzloom._files import extract
from lzloom._kit import structured_samples
from lzloom._model.indexes import Index
from lzloom._model.splitters import Splitter
from lzloom._pipeline.pipeline import Pipeline, resolved
from lzloom._records.codec import Codec
from lzloom._records.coding import RecordCoding
from lzloom._records.compiled import Writer
from lzloom._registry.registry import Registry
from lzloom._system.errors import PluginError, SpecError
from lzloom.toolkit._suffix_sorting import wide_from

_SIZES = (0, 1, 1000, 20_000, 300_000)
_HUGE = 1000  # stands for the size from which positions take 64 bits
_NEARLY_HUGE = (_HUGE * 3 // 4, _HUGE - 1, _HUGE)  # arrays longer than the text are wide sooner


def rehearse(pipeline: Pipeline, registry: Registry) -> None:
    """Compress some samples, and read them back whole, with little memory, and by position."""
    parts = resolved(pipeline).parts
    long = [structured_samples.versions()] if any(isinstance(p, Index) for p in parts) else []
    _round_trips(pipeline, registry, [*_samples(_SIZES), *long])
    if any(isinstance(part, Splitter) for part in parts):
        _round_trips(pipeline, registry, structured_samples.for_splitters())
    with wide_from(_HUGE):  # it reaches every component that asks `position_type`
        _round_trips(pipeline, registry, [*_samples((*_NEARLY_HUGE, 20 * _HUGE)), *long])
    coding = RecordCoding(pipeline)
    if Writer.of(coding.chain, coding.seed):  # records then have kernels of their own
        _record_trips(pipeline, registry)


def _record_trips(pipeline: Pipeline, registry: Registry) -> None:
    texts = list(_samples(_SIZES))
    for reference in (None, texts[-4]):
        with contextlib.suppress(SpecError):  # it may take no reference
            codec = Codec(pipeline, reference=reference, registry=registry)
            if codec.decompress_many(codec.compress_many(texts)) != texts:
                raise PluginError(f"{pipeline} does not restore some records")


def _round_trips(pipeline: Pipeline, registry: Registry, texts: Iterable[bytes]) -> None:
    for text in texts:
        compress(text[:500], pipeline, registry=registry)  # a short input has a way of its own
        blob = compress(text, pipeline, store=False, registry=registry)
        start, stop = len(text) // 2, len(text) // 2 + 5000
        if (
            decompress(blob, registry=registry) != text
            or decompress(blob, low_memory=True, registry=registry) != text
            or extract(io.BytesIO(blob), start, stop, registry=registry) != text[start:stop]
        ):
            raise PluginError(f"{pipeline} does not restore a sample of {len(text):,} bytes")


def _samples(sizes: tuple[int, ...]) -> Iterator[bytes]:
    """Noise, words and repeats of each size."""
    rng = random.Random(0)
    words = [bytes(rng.choices(b"eeettaaooinshrdlu", k=rng.randint(1, 9))) for _ in range(2000)]
    for size in sizes:
        yield rng.randbytes(size)
        yield b" ".join(rng.choices(words, k=size // 2 + 1))[:size]
        yield (rng.randbytes(size // 50 + 1) * 25).ljust(size, b"\0")[:size]
