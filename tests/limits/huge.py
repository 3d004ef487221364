"""Streams 5 GiB through the command and back. `make test-huge` runs this; `make test` does not."""

import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lzloom
from support.command import command, run
from support.texts import prose

PIECE = 1 << 20
PIECES = 5 << 10
MOST_MEMORY = 160 << 20
LINES = np.frombuffer(prose(4096) * (PIECE // 4096), "<u8").reshape(-1, 512)


def piece(number):
    """The same 4 KiB again and again, each time starting with its position."""
    lines = LINES.copy()
    lines[:, 0] = np.arange(number * PIECE, (number + 1) * PIECE, 4096)
    return lines.tobytes()


def original(start, stop):
    whole = b"".join(map(piece, range(start // PIECE, stop // PIECE + 1)))
    return whole[start % PIECE :][: stop - start]


def feed(target, pieces):
    with target:
        target.writelines(pieces)


def copied(source, file):
    while data := source.read1(PIECE):
        file.write(data)
        yield data


def peak_of(process):
    """The most memory that it has held so far, while it runs."""
    with open(f"/proc/{process.pid}/status") as status:
        return 1024 * int(next(line for line in status if line.startswith("VmHWM")).split()[1])


def then_measure(pieces, processes, peaks):
    """Neither process can end before its input does."""
    yield from pieces
    peaks += map(peak_of, processes)


@pytest.mark.parametrize("pipeline", ["fast", "default"])
def test_five_gibibytes(pipeline, tmp_path):
    path, pipes = tmp_path / "huge.lzl", {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    compiled = run("compress", "-p", pipeline, input=piece(0) * 5).stdout
    assert run("decompress", input=compiled).stdout == piece(0) * 5
    began, before, peaks = time.monotonic(), os.times(), []
    with (
        path.open("wb") as file,
        subprocess.Popen(command("compress", "-p", pipeline), **pipes) as there,
        subprocess.Popen(command("decompress"), **pipes) as back,
        ThreadPoolExecutor(2) as threads,
    ):
        try:
            text = then_measure(map(piece, range(PIECES)), (there, back), peaks)
            threads.submit(feed, there.stdin, text)
            threads.submit(feed, back.stdin, copied(there.stdout, file))
            for number in range(PIECES):
                is_same = back.stdout.read(PIECE) == piece(number)
                assert is_same, f"MiB {number} differs"
            assert back.stdout.read() == b""
        except BaseException:
            there.kill()
            back.kill()
            raise
    seconds, after = time.monotonic() - began, os.times()
    work = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    print(
        f"\n{pipeline}: {path.stat().st_size:,} bytes, {seconds:.0f} s, {work:.0f} s of CPU, "
        f"peaks of {peaks[0] >> 20} MiB there and {peaks[1] >> 20} MiB back"
    )
    assert (there.returncode, back.returncode) == (0, 0)
    assert max(peaks) < MOST_MEMORY

    end = PIECES * PIECE
    for start, stop in ((4 << 30) - 9999, (4 << 30) + 9999), (end - 5 * PIECE - 7, end):
        assert run("extract", path, f"{start}:{stop}").stdout == original(start, stop)
        assert lzloom.extract(path, start, stop) == original(start, stop)
    with lzloom.open(path) as file:
        assert file.seek(-4096, os.SEEK_END) == end - 4096
        assert file.read() == original(end - 4096, end)
    assert json.loads(run("info", "--json", path).stdout)["original_bytes"] == end
