"""Machine code on disk: one file for each digest, written atomically and checksummed.

Whoever can write here can run code as the user, so a folder or file counts only if it belongs to
the user or to root and nobody else can write to it. Without such a folder, kernels are compiled in
each process.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from lzloom._kernels.layout import MachineCode

_CHECKSUM_BYTES = 32


def load(name: str) -> MachineCode | None:
    """The code stored under `name`, unless it is missing, damaged or open to others."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            path = folder / name
            if not (_is_private(folder.stat()) and path.is_file()):
                continue
            with path.open("rb") as file:
                if not _is_private(os.fstat(file.fileno())):
                    continue
                checksum, body = file.read(_CHECKSUM_BYTES), file.read()
            if checksum == _checksum(name, body):
                result, _, object_file = body.partition(b"\n")
                return MachineCode(result.decode(), object_file)
    return None


def store(name: str, code: MachineCode) -> None:
    """Save the code in the first folder that takes it."""
    body = code.result.encode() + b"\n" + code.object_file
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(folder.stat()):
                _write(folder / name, _checksum(name, body) + body)
                return


def _write(path: Path, content: bytes) -> None:
    handle, temporary = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
        os.chmod(temporary, 0o644)
        os.replace(temporary, path)
    except BaseException:
        os.unlink(temporary)
        raise


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("LZLOOM_CACHE_DIR"):
        yield Path(chosen, "kernels")
        return
    base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    base = base or os.path.expanduser("~/.cache")
    if not base.startswith("~"):
        yield Path(base, "lzloom", "kernels")
    home_is_unusable = base.startswith("~") or not os.access(Path(base, "lzloom/kernels"), os.W_OK)
    if home_is_unusable and hasattr(os, "getuid"):
        with contextlib.suppress(OSError):
            yield Path(tempfile.gettempdir(), f"lzloom-kernels-{os.getuid()}")


def _is_private(status: os.stat_result) -> bool:
    if not hasattr(os, "getuid"):
        return True
    return status.st_uid in (0, os.getuid()) and not status.st_mode & 0o022
