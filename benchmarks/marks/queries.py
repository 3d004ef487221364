"""Substring queries and random access."""

from __future__ import annotations

import functools
import random
import statistics
from collections.abc import Iterator

import lzloom
from access import COUNT, measure, zstd_microseconds
from marks.bench import MIB, Bench, Mark, at_least, at_most
from parsers import best, in_child
from substrings import microseconds_a_phrase


def compressed_indexes(bench: Bench) -> Iterator[Mark]:
    fib, versions = bench.text("fib"), bench.text("versions")
    cdawg = lzloom.build_index(fib, "cdawg")
    yield at_most("`cdawg` of fib, bytes", cdawg.nbytes, 16_000)
    stop = 1 + len(fib) // 2
    asked = best(functools.partial(cdawg.factorize, "lzd", 1, stop), 200)
    parsed = best(functools.partial(lzloom.factorize, fib[1:stop], "lzd"), 5)
    yield at_least("`lzd` of half of fib on `cdawg`, speed over the slice's", parsed / asked, 100)
    yield at_most("`rlbwt` of fib, bytes", lzloom.build_index(fib, "rlbwt").nbytes, 256_000)
    for name in ("cdawg", "rlbwt"):
        size = lzloom.build_index(versions, name).nbytes
        yield at_most(f"`{name}` of versions, size over the text's", size / len(versions), 1)


def substring_queries(bench: Bench) -> Iterator[Mark]:
    text = bench.text("sources", 4 * MIB)
    seconds, memory = in_child(bench.inputs / "sources", len(text), "build_index(text, 'cdawg')")
    yield at_most(
        "Building `cdawg` of 4 MiB of sources, sorts", seconds / bench.time_sort(text), 15
    )
    yield at_most("The same, extra bytes a byte", memory, 100)
    for name in ("cdawg", "rlbwt", "suffix_tree"):
        index = lzloom.build_index(text, name)
        if name == "cdawg":
            yield at_most("The same, bytes a byte", index.nbytes / len(text), 8)
        query = functools.partial(index.factorize, "lz78")
        query(0, len(text) // 10)
        short, long = (microseconds_a_phrase(query, len(text), n) for n in (4096, len(text)))
        yield at_most(f"`lz78` on `{name}`, time a phrase at 4 MiB over 4 KiB", long / short, 4)


def random_access(bench: Bench) -> Iterator[Mark]:
    text, whole = bench.text("versions"), bench.scratch / "whole.lzl"
    size, opened, _ = measure(text, "seekable", whole)
    yield at_most("`seekable` on versions, size over that of xz -9", size / 240_736, 2.5)
    frame = zstd_microseconds(text, 3)[1]
    yield at_least("Reading 100 bytes of it, speed over a zstd frame's", frame / opened, 20)
    tenth = bench.saved("tenth.lzl", lzloom.compress(text[: len(text) // 10], "seekable"))
    pick, ratios = random.Random(0), []
    for share in (pick.random() for _ in range(200)):
        long, short = (
            best(functools.partial(lzloom.extract, path, start, start + COUNT), 1)
            for path, start in (
                (whole, int(share * len(text))),
                (tenth, int(share * len(text) / 10)),
            )
        )
        ratios.append(long / short)
    yield at_most("`extract`, time for ten times the text", statistics.median(ratios), 2)
