"""`lzloom.open`: compressed files as file objects."""

from __future__ import annotations

import builtins
import functools
import io
import os
import threading
import weakref
from collections.abc import Callable
from typing import IO, Any, Literal, cast

from lzloom._api import checked_max_size
from lzloom._buffers import byte_view
from lzloom._container.reader import read_pieces
from lzloom._container.writer import Writer
from lzloom._model.source import Buffer
from lzloom._output import Output, write_all
from lzloom._pipeline.pipeline import Pipeline
from lzloom._registry.registry import Registry, Spec, or_standard


def open(
    file: str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes],
    mode: str = "rb",
    pipeline: Spec = "default",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    store: bool = True,
    max_size: int | None = None,
    low_memory: bool = False,
    registry: Registry | None = None,
) -> IO[Any]:
    """Open an `.lzl` file, given as a path or a binary file object, as `gzip.open` does.

    `mode` is "r", "w", "x" or "a", with "b" (the default) or "t". A path that is written gets its
    contents on `close`; if an exception leaves the `with` block, it stays as it was. `pipeline` and
    `store` are for writing, and `max_size` and `low_memory` are for reading.
    """
    action, is_text = mode.replace("b", "", 1).replace("t", "", 1), "t" in mode
    if action not in ("r", "w", "x", "a") or (is_text and "b" in mode):
        raise ValueError(f"invalid mode {mode!r}: use r, w, x or a, with b or t")
    if not is_text and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode, such as 'rt'")
    target = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else file
    if not isinstance(target, str) and not hasattr(target, "read" if action == "r" else "write"):
        raise TypeError(f"expected a path or a binary file object, not {type(file).__name__}")
    if isinstance(target, io.TextIOBase):
        raise TypeError("the file must be open in binary mode")
    binary: Any
    if action == "r":
        limit = checked_max_size(max_size)
        binary = io.BufferedReader(_Reader(target, registry, limit, low_memory))
    else:
        resolved = or_standard(registry).pipeline(pipeline)
        writer = _WriterOfText if is_text else _Writer
        binary = writer(target, cast(Literal["w", "x", "a"], action), resolved, store)
        weakref.finalize(binary, _close_at_exit, weakref.ref(binary))
    if not is_text:
        return cast(IO[bytes], binary)
    try:
        text = _Text(binary, io.text_encoding(encoding), errors, newline)
    except BaseException as error:
        binary.__exit__(type(error), error, None)
        raise
    if action != "r":
        weakref.finalize(text, _close_at_exit, weakref.ref(text))
    return text


def _close_at_exit(reference: Callable[[], Any]) -> None:
    """Finish a file that was left open. Once modules are being torn down, no kernel can load."""
    file = reference()
    if file is not None and getattr(file, "buffer", file) is not None:  # None if detached
        file.close()


class _Reader(io.RawIOBase):
    """Decodes forward. Seeking backward starts again from the beginning."""

    _owned: IO[bytes] | None = None

    def __init__(
        self,
        source: str | IO[bytes],
        registry: Registry | None,
        limit: int | None,
        low_memory: bool,
    ) -> None:
        if isinstance(source, str):
            source = self._owned = builtins.open(source, "rb")  # noqa: SIM115 - see close()
        self.name = getattr(source, "name", "")
        self._file = source
        self._origin = source.tell() if getattr(source, "seekable", bool)() else None
        self._decode = functools.partial(
            read_pieces, source, registry, limit, low_memory=low_memory
        )
        self._restart()

    def _restart(self) -> None:
        self._pieces = self._decode()
        self._piece = memoryview(b"")
        self._position = 0
        self._failure: BaseException | None = None

    def _next(self, size: int) -> memoryview:
        if self._failure:  # a failed decoder must not look like the end of the file
            raise self._failure
        try:
            while not self._piece and (piece := next(self._pieces, None)) is not None:
                self._piece = memoryview(piece)
        except BaseException as error:
            self._failure = error
            raise
        part, self._piece = self._piece[:size], self._piece[size:]
        self._position += len(part)
        return part

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._origin is not None

    def readinto(self, buffer: Buffer) -> int:
        part = self._next(len(buffer))
        buffer[: len(part)] = part
        return len(part)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._next(1 << 62), b""))

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence not in (os.SEEK_SET, os.SEEK_CUR, os.SEEK_END):
            raise ValueError(f"whence must be 0, 1 or 2, not {whence}")
        if whence == os.SEEK_SET and offset < 0:
            raise ValueError(f"cannot seek to the negative position {offset}")
        while whence == os.SEEK_END and self._next(1 << 62):
            pass
        # To refuse a target now would leave the buffer above with bytes from another place.
        target = offset if whence == os.SEEK_SET else max(0, self._position + offset)
        if target < self._position and self._origin is not None:
            self._file.seek(self._origin)
            self._restart()
        while self._position < target and self._next(target - self._position):
            pass
        return self._position

    def close(self) -> None:
        self._pieces, self._piece = iter(()), memoryview(b"")
        if self._owned:
            self._owned.close()
        super().close()


class _Writer(io.BufferedIOBase):
    """Compresses what it is given. `flush` does not end a phrase, so data is whole on `close`."""

    _writer: Writer | None = None
    _output: Output | None = None
    _failed = False

    def __init__(
        self, target: str | IO[bytes], mode: Literal["w", "x", "a"], pipeline: Pipeline, store: bool
    ) -> None:
        self._lock = threading.RLock()  # kernels run without the GIL, on the run's one state
        self.name = target if isinstance(target, str) else getattr(target, "name", "")
        if isinstance(target, str):
            self._output = Output(target, mode)
            self._writer = Writer(self._output.write, pipeline, store=store)
        else:
            self._writer = Writer(functools.partial(write_all, target), pipeline, store=store)

    def _open_writer(self) -> Writer:
        if self._writer is None:
            raise ValueError("the file is closed, or an earlier write to it failed")
        return self._writer

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._open_writer().size

    def write(self, data: Buffer) -> int:
        view = memoryview(data if isinstance(data, bytes) else byte_view(data).tobytes())
        with self._lock:
            writer = self._open_writer()
            try:
                writer.write(view)
            except BaseException:
                self._failed = True
                self._discard()
                raise
        return len(view)

    def _discard(self) -> None:
        """Give up what has not been committed."""
        writer, self._writer = self._writer, None
        if self._output:
            self._output.discard()
            self._output = None
        if writer:
            writer.discard()

    def close(self) -> None:
        with self._lock:
            try:
                if self._failed and not self.closed:
                    raise OSError(f"{self.name or 'the file'} is not whole: a write to it failed")
                if self._writer:
                    self._writer.finish()
                    if self._output:
                        self._output.commit()
            finally:
                self._discard()
                super().close()

    def __exit__(self, exception_type: type[BaseException] | None, *_details: object) -> None:
        with self._lock:
            if exception_type:
                self._failed = False  # the caller is hearing of it already
                self._discard()
            self.close()


class _WriterOfText(_Writer):
    """`TextIOWrapper` places a byte order mark rightly only in a seekable file: at position 0."""

    def __init__(
        self, target: str | IO[bytes], mode: Literal["w", "x", "a"], pipeline: Pipeline, store: bool
    ) -> None:
        super().__init__(target, mode, pipeline, store)
        self._earlier = 0
        if mode == "a" and isinstance(target, str):
            self._earlier = os.path.getsize(target) if os.path.isfile(target) else 0
        elif mode == "a" and not isinstance(target, str) and getattr(target, "seekable", bool)():
            self._earlier = target.tell()

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._earlier + super().tell()


class _Text(io.TextIOWrapper):
    """Passes an exception in the `with` block on to the binary file."""

    def __exit__(self, exception_type: type[BaseException] | None, *details: Any) -> None:
        if exception_type:
            self.buffer.__exit__(exception_type, *details)  # type: ignore[attr-defined]
        self.close()
