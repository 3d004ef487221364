"""The paper's external memory."""

from __future__ import annotations

import contextlib
import tempfile
import weakref
from collections.abc import Iterator
from typing import IO

import numpy as np
import numpy.typing as npt

from lzloom.plugin import Array, Buffer

PIECE = 1 << 14  # items in memory at a time; a multiple of 8, so that their bits fill bytes


class Spool:
    """A list of integers in an unnamed temporary file, which goes when the list does."""

    def __init__(self, dtype: npt.DTypeLike) -> None:
        self._dtype = np.dtype(dtype)
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - the finalizer closes it
        weakref.finalize(self, _close, self._file)
        self.length = 0

    def extend(self, items: Buffer) -> None:
        """Add items of the list's type."""
        self.write(self.length, items)
        self.length += len(items)

    def write(self, start: int, items: Buffer) -> None:
        """Replace the items from `start` on."""
        try:
            self._file.seek(start * self._dtype.itemsize)
            self._file.write(items)
            self._file.flush()
        except OSError as error:
            name = f"a temporary file in {tempfile.gettempdir()}"
            raise OSError(error.errno, error.strerror, name) from None

    def pieces(self, start: int, stop: int) -> Iterator[Array]:
        """Copies of a range of items. The list may be written between pieces."""
        for first in range(start, stop, PIECE):
            self._file.seek(first * self._dtype.itemsize)
            data = self._file.read(min(PIECE, stop - first) * self._dtype.itemsize)
            yield np.frombuffer(data, self._dtype).copy()


def _close(file: IO[bytes]) -> None:
    with contextlib.suppress(OSError):  # it tries a failed write once more
        file.close()
