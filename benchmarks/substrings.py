"""The size of each index, and its time for the phrases of a range, beside parsing the slice.

This redraws Table 2 and Figure 7 of Shibata and Köppl, "LZ78 Substring Compression in Compressed
Space". A time is the median over ranges at seeded places, each asked once.
"""

from __future__ import annotations

import argparse
import functools
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from pydivsufsort import divsufsort

import lzloom
from parsers import best
from plots import save_panels

LENGTHS = [1 << bits for bits in range(6, 24, 2)]
_SHOWN = (1 << 12, 1 << 22)

Query = Callable[[int, int], lzloom.Phrases]


def microseconds_a_phrase(query: Query, size: int, length: int) -> float:
    rng, times = random.Random(length), []
    for _ in range(3 if length > 1 << 17 else 31):
        start = rng.randint(0, size - length)
        began = time.perf_counter()
        count = len(query(start, start + length))
        times.append(1e6 * (time.perf_counter() - began) / count)
    return statistics.median(times)


def curve(query: Query, size: int) -> dict[int, float]:
    query(0, min(size, 100_000))  # compiles
    return {n: microseconds_a_phrase(query, size, n) for n in LENGTHS if n <= size}


def compare(path: Path, args: argparse.Namespace) -> dict[str, list[tuple[int, float]]]:
    data, spec, curves = path.read_bytes()[: args.prefix], args.pipeline, {}

    def row(name: str, figures: str) -> None:
        times = " | ".join(f"{curves[name][n]:.2f}" if n in curves[name] else "" for n in _SHOWN)
        print(f"| {path.name} | {name} | {figures} | {times} |", flush=True)

    curves["the slice"] = curve(lambda a, b: lzloom.factorize(data[a:b], spec), len(data))
    row("the slice", " | | ")
    sort = best(functools.partial(divsufsort, data), 1)
    for name in args.index or ["suffix_array", "suffix_tree", "succinct", "cdawg", "rlbwt"]:
        lzloom.build_index(data[:100_000], name)  # compiles
        began = time.perf_counter()
        index = lzloom.build_index(data, name)
        sorts = (time.perf_counter() - began) / sort
        curves[name] = curve(functools.partial(index.factorize, spec), len(data))
        row(name, f"{index.nbytes:,} | {index.nbytes / len(data):.2f} | {sorts:.1f}")
        if args.race:
            start, stop = 1, 1 + args.race
            asked = best(functools.partial(index.factorize, "lzd", start, stop), 50)
            parsed = best(functools.partial(lzloom.factorize, data[start:stop], "lzd"), 5)
            print(f"lzd: {1e6 * asked:.0f} µs, {parsed / asked:.0f} times as fast as the slice")
    return {name: list(points.items()) for name, points in curves.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE[:PREFIX]")
    parser.add_argument("-i", "--index", action="append", help="default: all")
    parser.add_argument("-p", "--pipeline", default="lz78")
    parser.add_argument("--race", type=int, metavar="LENGTH", help="also time lzd on such a range")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg")
    args = parser.parse_args()
    print("| Input | Index | Bytes | A byte | Build, sorts | µs a phrase, 4 KiB | 4 MiB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    panels = {}
    for given in args.files:
        name, _, prefix = given.partition(":")
        args.prefix = int(prefix) if prefix else None
        panels[Path(name).name] = compare(Path(name), args)
    if args.plot:
        save_panels(args.plot, "bytes in the range", panels, "µs a phrase")


if __name__ == "__main__":
    main()
