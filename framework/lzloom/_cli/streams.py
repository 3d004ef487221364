"""A command's input, with a progress bar, and its standard output."""

from __future__ import annotations

import contextlib
import io
import os
import select
import stat
import sys
import time
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from lzloom._container.access import Contents, contents_of
from lzloom._container.writer import WINDOW
from lzloom._indexing.storage import mapped
from lzloom._kernels.primitives import Array
from lzloom._output import write_all
from lzloom._registry.registry import Registry
from lzloom._text import printable

STANDARD = "-"
_PATIENCE = 0.5  # seconds before a progress bar appears


def label(name: str) -> str:
    """What messages call an input."""
    return "standard input" if name == STANDARD else printable(name)


def write_stdout(data: bytes | memoryview) -> None:
    """Write to standard output at once, so that a pipeline keeps moving."""
    try:
        with open(1, "wb", buffering=0, closefd=False) as file:
            write_all(file, data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, "standard output") from None


class Input:
    """An open input that counts what is read from it."""

    def __init__(self, name: str, file: IO[bytes], show_progress: bool) -> None:
        self.status = os.fstat(file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None
        self.consumed = 0
        self._name, self._file = name, file
        self._is_terminal, self._has_ended = file.isatty(), False
        self._bar_is_due = time.monotonic() + _PATIENCE if show_progress else float("inf")
        self._bar: Any = None
        self._unread = b""

    def read(self, size: int) -> bytes:
        """Up to `size` bytes; none at the end."""
        if self._unread:
            piece, self._unread = self._unread[:size], self._unread[size:]
            return piece
        if self._has_ended:
            return b""
        while (data := self._file.read(size)) is None:  # it is empty, and set not to block
            select.select([self._file], [], [])
        if self._is_terminal and len(data) < size:  # a terminal tells of its end only once
            self._has_ended = os.name != "posix" or os.get_blocking(self._file.fileno())
        self.consumed += len(data)
        if self._bar is None and time.monotonic() > self._bar_is_due:
            self._start_bar()
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], completed=self.consumed)
        return data

    def pieces(self) -> Iterator[memoryview]:
        """The rest of the input."""
        while data := self.read(WINDOW):
            yield memoryview(data)

    def whole(self) -> bytes:
        """The rest of the input, in one piece."""
        whole = io.BytesIO()
        whole.writelines(self.pieces())
        return whole.getvalue()

    def starts_with(self, magic: bytes) -> bool:
        """Look at the next bytes, and leave them to be read."""
        start = self.read(len(magic))
        while len(start) < len(magic) and (more := self.read(len(magic) - len(start))):
            start += more
        self._unread = start + self._unread
        return start == magic

    def mapped(self) -> Array:
        """All of the input, mapped into memory if it is a file and not standard input."""
        if self.as_model() and self.size:
            return mapped(self._file)
        return np.frombuffer(self.whole(), np.uint8)

    def contents(self, registry: Registry) -> Contents:
        """The original bytes of an input that is compressed, by position."""
        return contents_of(self._file, self._file.tell() if self.is_regular else None, registry)

    def as_model(self) -> os.stat_result | None:
        """The status that an output takes over: that of a regular file with a name."""
        return self.status if self._name != STANDARD and self.is_regular else None

    def remove_bar(self) -> None:
        """Take the progress bar off the screen."""
        if self._bar is not None:
            self._bar.stop()

    def _start_bar(self) -> None:
        from rich import console, progress  # noqa: PLC0415 - slow to import, and seldom needed

        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.DownloadColumn(binary_units=True),
            progress.TransferSpeedColumn(),
            progress.TimeRemainingColumn(),
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._bar.add_task(label(self._name), total=self.size)
        self._bar.start()


@contextlib.contextmanager
def open_input(name: str, show_progress: bool = True) -> Iterator[Input]:
    """Open a file, or standard input for "-". The bar is shown only on a terminal."""
    is_standard = name == STANDARD
    with open(0 if is_standard else name, "rb", closefd=not is_standard) as file:
        source = Input(name, file, show_progress and sys.stderr.isatty() and not file.isatty())
        try:
            yield source
        finally:
            source.remove_bar()
