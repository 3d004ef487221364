"""Reading at a position by decoding up to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lzloom._model.source import Buffer

EVERYTHING = 1 << 62


class Cursor:
    """Decodes forward. To go backward it calls `decode` again, which starts from the beginning."""

    def __init__(self, decode: Callable[[], Iterator[Buffer]]) -> None:
        self._decode = decode
        self._pieces: Iterator[Buffer] | None = None
        self._position = 0

    def read(self, position: int, count: int) -> Buffer:
        """Up to `count` bytes; none at the end."""
        if self.reach(position) < position:
            return b""
        return self._next(count)

    def reach(self, position: int) -> int:
        """The position, or the length of the contents if that is less."""
        if self._pieces is None or position < self._position:
            self._pieces, self._piece, self._position = self._decode(), memoryview(b""), 0
            self._failure: BaseException | None = None
        while self._position < position and self._next(position - self._position):
            pass
        return self._position

    def _next(self, count: int) -> memoryview:
        assert self._pieces is not None
        if self._failure:  # a failed decoder must not look like the end of the file
            raise self._failure
        try:
            while not self._piece and (piece := next(self._pieces, None)) is not None:
                self._piece = memoryview(piece)
        except BaseException as error:
            self._failure = error
            raise
        part, self._piece = self._piece[:count], self._piece[count:]
        self._position += len(part)
        return part
