"""What a result records about where it was measured, and with what."""

from __future__ import annotations

import contextlib
import functools
import importlib.metadata
import os
import platform
import shutil
import subprocess
import tempfile
import threading
from typing import Any

from lzloom._experiments.digests import own_digest
from lzloom._system.hardware import describe_machine
from lzloom._system.processes import kill_group, start_group

_ANSWER_SECONDS = 2
_ANSWER_BYTES = 4096
_VERSION_LENGTH = 200


def versions() -> dict[str, str]:
    """Of everything that a measurement depends on."""
    return _installed() | {"source": own_digest()}


@functools.cache
def _installed() -> dict[str, str]:
    own = importlib.import_module("lzloom").__version__  # an editable install's metadata lags
    packages = ("numba", "llvmlite", "numpy", "pydivsufsort")
    found = {name: importlib.metadata.version(name) for name in packages}
    return {"lzloom": own} | found | {"python": platform.python_version()}


@functools.cache
def machine() -> dict[str, Any]:
    """This computer."""
    return describe_machine()


def version_from(command: tuple[str, ...]) -> str | None:
    """The first line with a digit in it that the command prints, if it succeeds in time."""
    program = shutil.which(command[0])
    if program is None:
        return None
    command = (os.path.abspath(program), *command[1:])
    return _asked(command, *(os.stat(part).st_mtime_ns for part in command if os.path.isfile(part)))


@functools.lru_cache(256)
def _asked(command: tuple[str, ...], *_stamps: int) -> str | None:
    """It may not know the question, so it gets no input, little time, and a folder of its own."""
    with tempfile.TemporaryDirectory(prefix="lzloom-", ignore_cleanup_errors=True) as scratch:
        try:
            child = start_group(
                command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=scratch
            )
        except OSError:
            return None
        try:
            answer = _answer_of(child)
        finally:
            kill_group(child)
    lines = (" ".join(line.split()) for line in answer.decode(errors="replace").splitlines())
    telling = (line for line in lines if line.isprintable() and any(map(str.isdigit, line)))
    return next(telling, "").strip("* ")[:_VERSION_LENGTH] or None


def _answer_of(child: subprocess.Popen[bytes]) -> bytes:
    answers: list[bytes] = []

    def read() -> None:
        assert child.stdout
        with child.stdout:
            answers.append(child.stdout.read(_ANSWER_BYTES))

    assert child.stdin
    child.stdin.close()
    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    with contextlib.suppress(subprocess.TimeoutExpired):
        if child.wait(_ANSWER_SECONDS) == 0:
            reader.join(_ANSWER_SECONDS)
            return b"".join(answers)
    return b""
