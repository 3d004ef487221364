"""Times pipelines in process, beside outside commands, taking turns so that noise hits all alike.

A peer is a command line, with {} for the input file. If its output is a JSON object with
"seconds", that is its time; otherwise the whole command is timed. Speeds are compared with the
first peer. Decoding is compared with the ncompress package decoding its own output.
"""

from __future__ import annotations

import argparse
import functools
import json
import shlex
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import ncompress

import lzloom

Figures = tuple[float, int | None, float | None]  # seconds to compress, bytes, seconds to decode


def time_peer(command: str, path: Path) -> Figures:
    began = time.perf_counter()
    output = subprocess.check_output([w.replace("{}", str(path)) for w in shlex.split(command)])
    seconds = time.perf_counter() - began
    try:
        report = json.loads(output)
        return report["seconds"], report.get("bytes"), None
    except (ValueError, KeyError, TypeError):
        return seconds, len(output), None


def time_codec(
    compress: Callable[[bytes], bytes], decompress: Callable[[bytes], bytes], data: bytes
) -> Figures:
    began = time.perf_counter()
    blob = compress(data)
    middle = time.perf_counter()
    restored = decompress(blob)
    ended = time.perf_counter()
    if restored != data:
        raise SystemExit("a round trip gave other bytes")
    return middle - began, len(blob), ended - middle


def compare(path: Path, specs: list[str], peers: list[str], rounds: int) -> None:
    data = path.read_bytes()
    cases = {peer: functools.partial(time_peer, peer, path) for peer in peers}
    cases["ncompress"] = functools.partial(
        time_codec, ncompress.compress, ncompress.decompress, data
    )
    for spec in specs:
        compress = functools.partial(lzloom.compress, spec=spec, store=False)
        time_codec(compress, lzloom.decompress, data[:100_000])  # compiles
        cases[spec] = functools.partial(time_codec, compress, lzloom.decompress, data)
    runs = [{name: case() for name, case in cases.items()} for _ in range(rounds)]
    reference = min(run[next(iter(cases))][0] for run in runs)
    for name in cases:
        seconds, size = min(run[name][0] for run in runs), runs[0][name][1]
        decoding = min(run[name][2] or 0 for run in runs)
        print(
            f"| {path.name} | `{name}` | {size or 0:,} | {seconds:.2f} | {reference / seconds:.2f} "
            f"| {f'{decoding:.2f}' if decoding else ''} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("-p", "--pipeline", action="append", help="default: lz78 and lzw")
    parser.add_argument("--peer", action="append", default=[], metavar="COMMAND")
    parser.add_argument("--rounds", type=int, default=3, help="the best one counts")
    args = parser.parse_args()
    print("| Input | Program | Bytes | Compress, s | Times as fast as the first | Decode, s |")
    print("|---|---|--:|--:|--:|--:|")
    for path in args.files:
        compare(path, args.pipeline or ["lz78", "lzw"], args.peer, args.rounds)


if __name__ == "__main__":
    main()
