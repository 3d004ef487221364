"""Valid `.lzl` files to start from, and their parts."""

import functools
import json
from contextlib import suppress
from unittest import mock

import lzloom
from fuzz.cases import valid
from lzloom._container.frames import FRAME_BYTES, Kind
from lzloom._pipeline.pipeline import resolved
from lzloom._registry.registry import resolver
from lzloom._spec.canonical import as_data
from support import forging, matrix
from support.texts import fibonacci, noise, prose

TEXTS = [prose(100), prose(300) + bytes(40) + noise(30) + fibonacci(200), prose(1500, 1)]
LARGE = noise(67_000) + prose(9000) + fibonacci(20_000)  # for several frames, and arrays that grow


def _one_for_each_header(specs):
    found = {}
    for spec in specs:
        decoders = resolved(matrix.REGISTRY.pipeline(spec)).decoders
        found.setdefault(json.dumps([as_data(part, decoding=True) for part in decoders]), spec)
    return list(found.values())


@functools.cache
def parsers():
    """One for each family, and for each value of a family's options."""
    full = [
        f"{{{name}: {{max_phrases: 20, when_full: {rule}}}}}"
        for name in ("lz78", "lzw")
        for rule in ("reset", "freeze")
    ]
    rare = ["{lzhb: {variant: 4, append: true}}", "{lzss: {window: 40}}"]
    return _one_for_each_header([*matrix.specs("parser"), *full, *rare])


@functools.cache
def groups():
    """Lists of pipelines. Each list is drawn from as often as any other."""
    transforms = [spec for spec in matrix.specs("transform") if "size: 1," not in spec]
    encoders = [matrix.runnable(spec) for spec in matrix.specs("encoder")]
    blocks = [f"blocks: {{size: 256, pipeline: {inner}}}" for inner in ("lzw", "lexparse", "bwt")]
    return [
        [f"[{parser}, bit]" for parser in parsers()],
        [
            f"[{parser}, {name}]"
            for parser in parsers()
            for name in matrix.names("encoder")
            if matrix.fits(parser, name)
        ],
        encoders,
        matrix.names("transform"),
        transforms,
        matrix.names("splitter"),
        [spec for spec in matrix.specs("splitter") if "block: 1}" not in spec],
        [*blocks, *(spec for spec in transforms if "addressable" in spec or "lz_trie" in spec)],
        [*resolver(matrix.REGISTRY).builder.pipelines, "[rle, mtf, lz78, huffman, zlib]"],
    ]


@valid
def compressed(text, spec, **options):
    """One of the short texts gets many batches, if the family has a value for each phrase."""
    if text is TEXTS[1]:
        with mock.patch("lzloom._pipeline.columns.MAX_BATCH", 50), suppress(lzloom.PluginError):
            return lzloom.compress(text, spec, **options)
    return lzloom.compress(text, spec, **options)


def any_text(rng):
    return LARGE if rng.is_long and rng.random() < 0.003 else rng.choice(TEXTS)


def any_file(rng, text, store=False):
    return compressed(text, rng.choice(rng.choice(groups())), store=store)


@functools.cache
def by_position():
    """The pipelines whose files are read in place, in a list for each transform."""
    found = {}
    for spec in dict.fromkeys(spec for group in groups() for spec in group):
        if (pipeline := resolved(matrix.REGISTRY.pipeline(spec))).page:
            found.setdefault(pipeline.stages[0].name, []).append(spec)
    return list(found.values())


@functools.cache
def _opened(blob):
    description, frames = forging.opened(blob)
    return json.dumps(description), b"".join(payload for _, payload in frames)


def opened(blob):
    """The description and the run of a file that has one. The description is the caller's own."""
    description, run = _opened(blob)
    return json.loads(description), run


def framed(rng, description, run):
    """A member with random access may get smaller pages, which its description then states."""
    page = FRAME_BYTES
    if "page" in description:
        page = description["page"] = rng.choice([512, description["page"]])
    *full, last = [run[start : start + page] for start in range(0, len(run) or 1, page)]
    return [*((Kind.CODED, payload) for payload in full), (Kind.CODED_LAST, last)]
