"""Runs the `lzloom` command in a process of its own."""

import os
import subprocess
import sys

TIMEOUT = 120  # seconds; only a process that hangs gets there


def command(*args):
    return [sys.executable, "-m", "lzloom", *map(os.fspath, args)]


def run(*args, input=b"", cwd=None, env=None, timeout=TIMEOUT):
    """Run the command, and capture its output as bytes. `env` adds to the environment."""
    return subprocess.run(
        command(*args),
        input=input,
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        timeout=timeout,
        check=False,
    )
