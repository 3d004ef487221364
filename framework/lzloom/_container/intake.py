"""Reading a file forward, also one that gives less than is asked, or cannot seek."""

from __future__ import annotations

import errno
from typing import Protocol

from lzloom._model.source import Buffer


class Readable(Protocol):
    """A binary file, as far as reading needs one."""

    def read(self, size: int, /) -> Buffer:
        """Up to `size` bytes; none at the end."""


class Intake:
    """Reads in full, and can look ahead."""

    def __init__(self, file: Readable) -> None:
        self._file = file
        self._unread = b""

    def read(self, size: int) -> bytes:
        """Exactly `size` bytes, or fewer at the end."""
        parts, self._unread = [self._unread[:size]] if self._unread else [], self._unread[size:]
        size -= sum(map(len, parts))
        while size:
            part = self._file.read(size)
            if part is None:  # must not pass for the end of the file
                raise BlockingIOError(errno.EAGAIN, "the file is set not to block, and has no data")
            if isinstance(part, str):
                raise TypeError("the file must be open in binary mode")
            if not part:
                break
            parts.append(part)
            size -= len(part)
        return b"".join(parts)

    def peek(self, size: int) -> bytes:
        """What `read` would return, left to be read."""
        start = self.read(size)
        self._unread = start + self._unread
        return start
