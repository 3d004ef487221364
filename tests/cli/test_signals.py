"""A signal in mid-write leaves the folder as it was."""

import os
import signal
import subprocess
from pathlib import Path
from subprocess import PIPE

import pytest

import lzloom
from support.command import TIMEOUT, command
from support.texts import noise

DATA = noise(1_500_000)


def start(verb, number, handler):
    return subprocess.Popen(
        command(verb, "-qf", "-o", "out", *["-p", "lzw"] * (verb == "compress")),
        stdin=PIPE,
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(number, handler),  # noqa: PLW1509
    )


@pytest.mark.parametrize(
    ("verb", "number"),
    [("compress", signal.SIGINT), ("decompress", signal.SIGTERM), ("compress", signal.SIGHUP)],
)
def test_no_partial_output(verb, number):
    Path("out").write_bytes(b"precious")
    with start(verb, number, signal.SIG_DFL) as job:
        job.stdin.write(DATA if verb == "compress" else lzloom.compress(DATA, "lzw"))
        job.stdin.flush()
        (temporary,) = Path().glob(".lzloom-*")
        assert temporary.stat().st_size > 0
        job.send_signal(number)
        assert (job.communicate(timeout=TIMEOUT)[1], job.returncode) == (b"", -number)
    assert os.listdir() == ["out"] and Path("out").read_bytes() == b"precious"


def test_a_kill_leaves_only_a_private_temporary_file():
    with start("compress", signal.SIGHUP, signal.SIG_DFL) as job:
        job.stdin.write(DATA)
        job.stdin.flush()
        job.kill()
    (left,) = Path().iterdir()
    assert left.match(".lzloom-*.tmp") and left.stat().st_size > 0
    assert left.stat().st_mode & 0o777 == 0o600


def test_a_signal_that_the_caller_ignores_stays_ignored():
    with start("compress", signal.SIGHUP, signal.SIG_IGN) as job:
        job.stdin.write(DATA)
        job.send_signal(signal.SIGHUP)
    assert job.returncode == 0
    assert lzloom.decompress(Path("out").read_bytes()) == DATA
