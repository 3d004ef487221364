"""Digests of code, which tell whether it has changed since a row was measured."""

from __future__ import annotations

import functools
import hashlib
import importlib.util
import os
import sys
from pathlib import Path

from lzloom._registry.files import built_in_registry_path


def package_digest(module: str) -> str:
    """Of all the Python files in the package of a module that is imported."""
    package = sys.modules[module.partition(".")[0]]
    files = [path for folder in getattr(package, "__path__", ()) for path in _python_in(folder)]
    alone = getattr(package, "__file__", None)
    return files_digest(*files or ([Path(alone)] if alone else []))


def own_digest() -> str:
    """Of lzloom's Python files and its registry, wherever they lie and however their lines end."""
    files = {"registry.yaml": built_in_registry_path()}
    for package in ("lzloom", "lzloom_plugins"):
        spec = importlib.util.find_spec(package)
        for top in (spec and spec.submodule_search_locations) or ():
            for folder, inner, names in os.walk(top):
                inner[:] = filter(str.isidentifier, set(inner) - {"__pycache__"})
                start = package + folder[len(top) :].replace(os.sep, "/")
                modules = (n for n in names if n.endswith(".py") and n[:-3].isidentifier())
                files |= {f"{start}/{name}": os.path.join(folder, name) for name in modules}
    digest = hashlib.sha256()
    for name, path in sorted(files.items()):
        status = os.stat(path)
        digest.update(name.encode() + _text_digest(path, status.st_mtime_ns, status.st_size))
    return digest.hexdigest()[:16]


def files_digest(*files: Path) -> str:
    """Of their contents."""
    stamped = ((file, file.stat()) for file in files)
    parts = [_file_digest(file, status.st_mtime_ns, status.st_size) for file, status in stamped]
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _python_in(folder: str) -> list[Path]:
    return sorted(Path(folder).rglob("*.py"))


@functools.lru_cache(1024)
def _file_digest(path: Path, *_stamp: int) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


@functools.lru_cache(4096)
def _text_digest(path: str, *_stamp: int) -> bytes:
    with open(path, "rb") as file:
        return hashlib.sha256(file.read().replace(b"\r\n", b"\n")).digest()
