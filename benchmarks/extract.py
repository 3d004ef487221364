"""The median time of `lzloom.extract` for 100 bytes, opening included. The files take turns."""

from __future__ import annotations

import argparse
import os
import random
import statistics
import time

import lzloom


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE.lzl")
    rng, sizes = random.Random(0), {}
    for name in parser.parse_args().files:
        with lzloom.open(name) as file:
            sizes[name] = file.seek(0, os.SEEK_END)
    times: dict[str, list[float]] = {name: [] for name in sizes}
    for _ in range(500):
        for name, size in sizes.items():
            start, began = rng.randrange(size), time.perf_counter()
            lzloom.extract(name, start, start + 100)
            times[name].append(time.perf_counter() - began)
    for name, seconds in times.items():
        print(f"{name}: {os.path.getsize(name):,} bytes, {1e3 * statistics.median(seconds):.1f} ms")


if __name__ == "__main__":
    main()
