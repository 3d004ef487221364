"""Time and extra memory of the command line, reading from a file.

Extra memory is the peak resident size, less that of the same command on a one-byte file. This
script imports nothing large, because a child's peak is never below its parent's size.
"""

from __future__ import annotations

import argparse
import filecmp
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

LZLOOM = [sys.executable, "-m", "lzloom"]
Command = Callable[[Path], list[str]]


def run(command: list[str]) -> tuple[float, float]:
    """Seconds and peak MiB."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"failed: {shlex.join(command)}")
    return time.perf_counter() - began, usage.ru_maxrss / (
        1 << 20 if sys.platform == "darwin" else 1024
    )


def measure(command: Command, path: Path, sample: Path, tiny: Path) -> str:
    run(command(sample))  # so that nothing is compiled later
    run(command(tiny))
    floor = run(command(tiny))[1]
    seconds, peak = run(command(path))
    return f"{seconds:.2f} | {peak - floor:.1f}"


def pipeline_row(spec: str, flags: list[str], inputs: tuple[Path, Path, Path], folder: Path) -> str:
    def compress(path: Path) -> list[str]:
        output = str(folder / f"{path.name}.lzl")
        return [*LZLOOM, "compress", "-qf", "--no-store", "-p", spec, str(path), "-o", output]

    def decompress(path: Path) -> list[str]:
        packed, output = str(folder / f"{path.name}.lzl"), str(folder / "restored")
        return [*LZLOOM, "decompress", "-qf", *flags, packed, "-o", output]

    figures = f"{measure(compress, *inputs)} | {measure(decompress, *inputs)}"
    if not filecmp.cmp(inputs[0], folder / "restored", shallow=False):
        raise SystemExit(f"the round trip of {spec} gave other bytes")
    return f"| `{spec}` | {(folder / f'{inputs[0].name}.lzl').stat().st_size:,} | {figures} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("-p", "--pipeline", action="append", help="default: lz78 and lzw")
    parser.add_argument(
        "--peer", action="append", default=[], help="a command, with {} for the file"
    )
    parser.add_argument("--decompress-flags", default="", help="more flags for `lzloom decompress`")
    args = parser.parse_args()
    print("| Program | Bytes | Compress, s | Extra MiB | Decode, s | Extra MiB |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name, args.file.open("rb") as file:
        folder = Path(name)
        inputs = (args.file, folder / "sample.in", folder / "tiny.in")
        inputs[1].write_bytes(file.read(1_500_000))
        inputs[2].write_bytes(b"a")
        for peer in args.peer:
            words = shlex.split(peer)
            figures = measure(lambda p, w=words: [x.replace("{}", str(p)) for x in w], *inputs)
            print(f"| `{peer}` | | {figures} | | |", flush=True)
        for spec in args.pipeline or ["lz78", "lzw"]:
            print(
                pipeline_row(spec, shlex.split(args.decompress_flags), inputs, folder), flush=True
            )


if __name__ == "__main__":
    main()
