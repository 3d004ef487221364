"""Times the tutorial's compiled trie against the built-in `ternary`.

The two take turns in one process, so that noise hits both alike. Times are process time, and the
best round counts.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import lzloom

PLUGIN = Path(__file__).parents[1] / "examples" / "tries" / "compiled.py"
TRIES = ("ternary", "compiled_tst")


def best_times(text: bytes, parser: str, rounds: int) -> list[float]:
    registry = lzloom.Registry(plugins=[PLUGIN])
    pipelines = [registry.pipeline({parser: {"trie": trie}}) for trie in TRIES]
    built_in, plugin = (lzloom.factorize(text, pipeline) for pipeline in pipelines)  # compiles
    if built_in.lengths.tolist() != plugin.lengths.tolist():
        raise SystemExit("the tries gave different phrases")
    times = [[seconds_for(text, pipeline) for pipeline in pipelines] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def seconds_for(text: bytes, pipeline: lzloom.Pipeline) -> float:
    began = time.process_time()
    lzloom.factorize(text, pipeline)
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--prefix", type=int, default=8_000_000, help="the bytes of each file")
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()
    print("| Input | Parser | Built in, s | Plugin, s | Ratio |\n|---|---|--:|--:|--:|")
    for path in args.files:
        with path.open("rb") as file:
            text = file.read(args.prefix)
        for name in ("lz78", "lzw"):
            built_in, plugin = best_times(text, name, args.rounds)
            print(
                f"| {path.name} | `{name}` | {built_in:.3f} | {plugin:.3f} "
                f"| {plugin / built_in:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
