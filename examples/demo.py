"""Compresses a file with a few pipelines, checks the round trips, and prints a table.

Usage: demo.py [FILE]. Without a file, it takes the source of Python's standard library.
"""

import sys
import sysconfig
import time
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table

import lzloom

PIPELINES = ["fast", "default", "best", "lzw", "lz78", "lz78: {trie: ternary}", "[lz77, huffman]"]


def main() -> None:
    if sys.argv[1:]:
        name, data = sys.argv[1], Path(sys.argv[1]).read_bytes()
    else:
        modules = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
        name, data = "Python's standard library", b"".join(map(Path.read_bytes, modules))
    figures = (Column(title, justify="right") for title in ("bytes", "compress", "decompress"))
    table = Table("pipeline", *figures, "round trip", title=f"{name}: {len(data):,} bytes")
    for spec in PIPELINES:
        lzloom.decompress(lzloom.compress(data[:100_000], spec, store=False))  # compiles, once
        began = time.perf_counter()
        blob = lzloom.compress(data, spec, store=False)
        middle = time.perf_counter()
        restored = lzloom.decompress(blob)
        seconds = middle - began, time.perf_counter() - middle
        if restored != data:
            raise SystemExit(f"{spec} did not give the bytes back")
        speeds = (f"{len(data) / s / 1e6:.0f} MB/s" for s in seconds)
        table.add_row(spec, f"{len(blob):,}", *speeds, "ok")
    Console(markup=False).print(table)


if __name__ == "__main__":
    main()
