"""The marks that no experiment file can state. They are measured in this process."""

from __future__ import annotations

import dataclasses
import functools
import gzip
import io
import itertools
import math
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import zstandard

import lzloom
import peers
from marks import Mark

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_LZLOOM = (sys.executable, "-m", "lzloom")
_RECIPES = {
    "table": "auto",
    "floats": 'numbers: {dtype: "<f4", shape: [721, 1440]}',
    "genomes": "fasta: {streams: {bases: repetitive}}",
    "binary": "[x86, dense]",
}


@dataclasses.dataclass(frozen=True)
class Bench:
    """What a group of marks works with."""

    text: Callable[[str], bytes]
    scratch: Path
    prefix: int | None  # for slow work
    tuning_seconds: float


def _least(*works: Callable[[], object], rounds: int = 3) -> list[float]:
    """The best time of each. They take turns, so that noise hits all alike."""
    times = [math.inf] * len(works)
    for _, (number, work) in itertools.product(range(rounds), enumerate(works)):
        began = time.perf_counter()
        work()
        times[number] = min(times[number], time.perf_counter() - began)
    return times


def _command(*words: object, **environment: str) -> Callable[[], object]:
    options = {"check": True, "stdout": subprocess.DEVNULL, "env": os.environ | environment}
    return functools.partial(subprocess.run, list(map(str, words)), **options)


def starting(bench: Bench) -> Iterator[Mark]:
    for word in ("--help", "list"):
        yield Mark(f"`lzloom {word}`: seconds", *_least(_command(*_LZLOOM, word), rounds=7), 0.3)
    (small := bench.scratch / "small").write_bytes(bench.text("english")[:1000])
    compress = _command(*_LZLOOM, "compress", "-qf", small, LZLOOM_CACHE_DIR=f"{small}.cache")
    yield Mark("The first `lzloom compress` of 1 KB: seconds", *_least(compress, rounds=1), 15)
    ours, numba = _least(compress, _command(sys.executable, "-c", "import numba"), rounds=7)
    yield Mark("A later `lzloom compress`: time over that of importing numba", ours / numba, 2.5)
    lzloom.decompress(lzloom.compress(small.read_bytes(), "lzw", store=False))  # compiles
    for count in (4, 40):
        (file := bench.scratch / "cases.yaml").write_text(
            f"inputs: [small]\nprefix: $n\npipelines: [lzw]\n"
            f"matrix: {{n: {list(range(100, 100 + count))}}}"
        )
        (seconds,) = _least(_command(*_LZLOOM, "run", "-q", file, "-o", f"{file}{count}"), rounds=1)
        yield Mark(f"An experiment of {count} cases: seconds a case", seconds / count, 2)


def latency(bench: Bench) -> Iterator[Mark]:
    text, records = bench.text("english")[:201_000][-1000:], bench.text("records")
    for spec in ("default", "fast", "lz78", "lzw"):
        (seconds,) = _least(functools.partial(lzloom.compress, text, spec), rounds=2000)
        yield Mark(f"`{spec}` on 1 KB: µs", 1e6 * seconds, 200)
    works = (functools.partial(library.compress, records[:200]) for library in (lzloom, gzip))
    ours, theirs = _least(*works, rounds=2000)
    yield Mark("`default` on 200 bytes: time over that of gzip", ours / theirs, 6)
    sizes = []
    for library in (lzloom, gzip):
        with library.open(target := io.BytesIO(), "wb") as file:
            for line in records.splitlines(keepends=True)[:2000]:
                file.write(line)
                file.flush()
        sizes.append(target.tell())
    yield Mark("2,000 flushed lines: size over that of gzip", sizes[0] / sizes[1], 2)


def records(bench: Bench) -> Iterator[Mark]:
    """The even records train, and each odd one is coded alone."""
    text = bench.text("sources")[:6_000_000]
    yield from _records("records", bench.text("records").splitlines())
    yield from _records("3 KB of sources", [text[i : i + 3000] for i in range(0, len(text), 3000)])


def _records(name: str, records: list[bytes]) -> Iterator[Mark]:
    samples, items = records[::2], records[1::2]
    codec = lzloom.Codec("small", reference=lzloom.train(samples, 1 << 16))
    dictionary = zstandard.train_dictionary(1 << 16, samples)
    pack = zstandard.ZstdCompressor(3, dictionary, write_checksum=True).compress
    unpack = zstandard.ZstdDecompressor(dictionary).decompress
    ours, theirs = codec.compress_many(items), list(map(pack, items))
    assert codec.decompress_many(ours) == items
    ratio = sum(map(len, ours)) / sum(map(len, theirs))
    yield Mark(f"`small` on {name}: size over that of zstd 3", ratio, 1)
    times = _least(
        lambda: list(map(pack, items)),
        lambda: codec.compress_many(items),
        lambda: list(map(codec.compress, items)),
        lambda: list(map(unpack, theirs)),
        lambda: codec.decompress_many(ours),
        lambda: list(map(codec.decompress, ours)),
        rounds=9,
    )
    for method, (peer, many, single) in (("compress", times[:3]), ("decompress", times[3:])):
        yield Mark(f"`{method}_many` on {name}: speed over that of zstd 3", peer / many, 0.5, False)
        yield Mark(f"`{method}` on {name}: speed over that of zstd 3", peer / single, 0.125, False)


def patches(bench: Bench) -> Iterator[Mark]:
    releases, english = bench.text("releases")[: bench.prefix], bench.text("english")[:4_000_000]
    pick = random.Random(0)
    cuts = [0, *sorted(pick.sample(range(len(english)), 1499)), len(english)]
    moved = pick.sample([english[start:stop] for start, stop in itertools.pairwise(cuts)], 1500)
    pairs = {
        "old to new": (bench.text("old"), bench.text("new")),
        "the halves of releases": (releases[: len(releases) // 2], releases[len(releases) // 2 :]),
        "english in 1,500 moved pieces": (english, b"".join(moved)),
    }
    for name, (old, new) in pairs.items():
        own = functools.partial(lzloom.compress, new, "patch", reference=old)
        peer, blob = functools.partial(_zstd_patch, old, new), own()
        assert lzloom.decompress(blob, reference=old) == new
        yield Mark(f"`patch` on {name}: size over that of zstd 19", len(blob) / len(peer()), 1)
        ours, theirs = _least(own, peer, rounds=2)
        yield Mark(f"`patch` on {name}: time over that of zstd 19", ours / theirs, 1)


def _zstd_patch(old: bytes, new: bytes) -> bytes:
    """As `zstd -19 --patch-from` does it."""
    key, bits = zstd.CompressionParameter, max(len(old), len(new)).bit_length()
    options = {key.compression_level: 19, key.checksum_flag: 1, key.window_log: bits}
    options[key.enable_long_distance_matching] = bits > 23  # beyond the reach of its tree
    return zstd.compress(new, options=options, zstd_dict=zstd.ZstdDict(old, is_raw=True).as_prefix)


def arrays(_: Bench) -> Iterator[Mark]:
    """An array brings its own dtype."""
    pick, count = np.random.default_rng(0), 500_000
    y, x = np.mgrid[:500, :1000] / 100
    made = {
        "a smooth field": (20 * np.sin(1.3 * x + y) * np.cos(2.1 * y) + x * y).astype("f4").ravel(),
        "noise with two decimals": pick.normal(20, 5, count).round(2),
        "timestamps": (1.7e12 + pick.exponential(900, count).cumsum()).astype("i8") * 10**6,
        "counts with many zeros": pick.poisson(5, count) * (pick.random(count) < 0.03),
    }
    for name, array in made.items():
        ratio = len(lzloom.compress(array, "numbers")) / len(peers.pcodec(array, array.dtype))
        yield Mark(f"`numbers` on {name}: size over that of pcodec", ratio, 1.01)


def words(bench: Bench) -> Iterator[Mark]:
    """A word's number follows its first occurrence."""
    text, numbers = bench.text("english"), {}
    symbols = np.array([numbers.setdefault(word, len(numbers)) for word in text.split()], "<u4")
    wide, narrow = _least(
        functools.partial(lzloom.factorize, symbols, "lz77", width=4),
        functools.partial(lzloom.factorize, text[: len(symbols)], "lz77"),
    )
    yield Mark("`lz77` on english as words: time over that on as many bytes", wide / narrow, 2)


def ranges(bench: Bench) -> Iterator[Mark]:
    """One range, beside the plain way to it."""
    fib, english = bench.text("fib"), bench.text("english")
    stop = 1 + len(fib) // 2
    query = functools.partial(lzloom.build_index(fib, "cdawg").factorize, "lzd", 1, stop)
    (parsed,) = _least(functools.partial(lzloom.factorize, fib[1:stop], "lzd"), rounds=5)
    ratio = parsed / _least(query, rounds=200)[0]
    yield Mark("`lzd` on `cdawg`, half of fib: speed over that on the slice", ratio, 100, False)
    for spec in ("lz78", "lz_trie"):
        (bench.scratch / spec).write_bytes(lzloom.compress(english, spec))
    end = functools.partial(lzloom.extract, start=len(english) - 100)
    classic, coded = _least(
        *(functools.partial(end, bench.scratch / s) for s in ("lz78", "lz_trie"))
    )
    yield Mark("`lz_trie`, the end of english: speed over that of lz78", classic / coded, 5, False)

    text, whole, tenth = bench.text("versions"), bench.scratch / "whole", bench.scratch / "tenth"
    whole.write_bytes(lzloom.compress(text, "seekable"))
    tenth.write_bytes(lzloom.compress(text[: len(text) // 10], "seekable"))
    frames = [zstandard.compress(text[i : i + (1 << 20)]) for i in range(0, len(text), 1 << 20)]
    size = len(text) - 1000
    with lzloom.open(whole) as file:
        read, frame = _medians(
            size,
            lambda start: (file.seek(start), file.read(100)),
            lambda start: zstandard.decompress(frames[start >> 20]),
        )
    yield Mark("`seekable`, 100 bytes: speed over that of a zstd frame", frame / read, 20, False)
    long, short = _medians(
        size,
        lambda start: lzloom.extract(whole, start, start + 100),
        lambda start: lzloom.extract(tenth, start // 10, start // 10 + 100),
    )
    yield Mark("`extract` from `seekable`: time for ten times the text", long / short, 2)


def _medians(size: int, *reads: Callable[[int], object]) -> list[float]:
    """Each read's time at seeded places. They take long turns, which keep the caches warm."""
    starts, times = random.Random(0).choices(range(size), k=1000), [[] for _ in reads]
    for turn in range(0, len(starts), 100):
        for read, own in zip(reads, times, strict=True):
            works = (functools.partial(read, start) for start in starts[turn : turn + 100])
            own.extend(_least(*works, rounds=1))
    return [statistics.median(own[len(own) // 2 :]) for own in times]


def tuned(bench: Bench) -> Iterator[Mark]:
    """What `tune` finds with no hint, beside the recipe and the strong pipelines."""
    for name, recipe in _RECIPES.items():
        text = bench.text(name)[: bench.prefix]
        found = lzloom.tune([text], bench.tuning_seconds, quiet=True)[0].spec
        known = {recipe, "auto", "best", "dense", "repetitive"}
        ratio = len(lzloom.compress(text, found)) / min(
            len(lzloom.compress(text, s)) for s in known
        )
        what = f"`tune` on {name} for {bench.tuning_seconds:g} s: size over the least known"
        yield Mark(what, ratio, 1.03)


GROUPS = {
    g.__name__: g for g in (starting, latency, records, patches, arrays, words, ranges, tuned)
}
