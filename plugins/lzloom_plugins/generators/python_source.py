"""Real text that needs no download."""

from __future__ import annotations

import importlib.util
import os
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from lzloom.plugin import Generator, SpecError, component
from lzloom_plugins.generators._shared.generating import Sized

_PACKAGES = ("numpy", "numba", "matplotlib", "fontTools", "pygments", "rich")
_LEFT_OUT = {"site-packages", "dist-packages", "test"}  # only some installations have these


@component("python_source")
class PythonSource(Sized, Generator):
    """The source files of Python's standard library, and then of packages that lzloom needs.

    They are real text, of which there are 40 MiB or more. Unlike the other generators, this one
    gives other bytes with other versions of Python and of those packages.
    """

    def generate(self) -> Iterator[bytes]:
        return self.cut_short(self._files())

    def _files(self) -> Iterator[bytes]:
        size = 0
        for root in _roots():
            for folder, folders, names in os.walk(root):
                folders[:] = sorted(set(folders) - _LEFT_OUT)
                for name in sorted(name for name in names if name.endswith(".py")):
                    text = _read(Path(folder, name))
                    size += len(text)
                    yield text
        raise SpecError(f"at python_source: there are only {size:,} bytes, not {self.length:,}")


def _roots() -> Iterator[str]:
    yield sysconfig.get_path("stdlib")
    for name in _PACKAGES:
        if package := importlib.util.find_spec(name):
            yield from package.submodule_search_locations or ()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:  # such as a dangling link
        return b""
