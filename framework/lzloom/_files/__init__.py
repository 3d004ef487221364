"""`lzloom.open` and `lzloom.extract`: compressed files as file objects, and ranges of them."""

from __future__ import annotations

import contextlib
import functools
import io
import os
from typing import IO, Any, TypeAlias, cast

from lzloom._api.functions import checked_max_size
from lzloom._container.access import pieces_of
from lzloom._container.formats import Format, writer_for
from lzloom._container.repair import ending_for_append
from lzloom._files.compressing import Compression
from lzloom._files.reading import FileReader, TextReader
from lzloom._files.writing import FileWriter, TextWriter
from lzloom._model.buffers import ordered_range
from lzloom._model.job import thread_count
from lzloom._model.source import Buffer
from lzloom._registry.levels import DEFAULT, spec_for
from lzloom._registry.references import as_file, for_reading
from lzloom._registry.registry import Registry, Spec
from lzloom._system import destinations
from lzloom._system.destinations import Destination, Growing, Mode
from lzloom._system.errors import CorruptError, CorruptFileError, Error
from lzloom._system.memory_advice import advising
from lzloom._system.paths import refuse_contents

File: TypeAlias = str | bytes | int | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]

_ZLIB_LEVELS = {0: "noop", -1: "default"}


def open(
    file: File,
    mode: str = "rb",
    pipeline: Spec | int = DEFAULT,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    compresslevel: int | None = None,
    atomic: bool = True,
    format: Format = "lzl",
    bits: int | None = None,
    store: bool = True,
    max_size: int | None = None,
    low_memory: bool = False,
    threads: int = 1,
    reference: Buffer | None = None,
    registry: Registry | None = None,
) -> IO[Any]:
    """Open an `.lzl` or `.Z` file, given as a path or a binary file object, as `gzip.open` does.

    `mode` is "r", "w", "x" or "a", with "b" (the default) or "t". If an exception leaves the `with`
    block, a file keeps its old contents and what was flushed after them. With `atomic=False` it is
    written in place from the first byte, and keeps all. `pipeline`, `format`, `bits` and `store`
    are for writing, as in `compress`. A `compresslevel` from 0 to 9 may stand for the pipeline.
    Reading knows the format by its magic, and takes `max_size` and `low_memory`. It uses `threads`
    only for the whole contents at once. A `reference` is for both directions.
    """
    action, is_text = mode.replace("b", "", 1).replace("t", "", 1), "t" in mode
    if action not in ("r", "w", "x", "a") or (is_text and "b" in mode):
        raise ValueError(f"invalid mode {mode!r}: use r, w, x or a, with b or t")
    if not is_text and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode, such as 'rt'")
    if action == "a" and format == "Z":
        raise ValueError("a .Z file cannot be appended to")
    target = _path_or_file(file, "read" if action == "r" else "write")
    threads, reference = thread_count(threads), None if reference is None else as_file(reference)
    registry = for_reading(registry, reference)  # appending may have to read
    codec = (io.text_encoding(encoding), errors, newline) if is_text else None
    has_mark = codec is not None and _has_byte_order_mark(*codec)
    if action == "r":
        limit = checked_max_size(max_size)
        reader = FileReader(
            target, registry, max_size=limit, low_memory=low_memory, threads=threads
        )
        return _with_mode(TextReader(reader, *codec), mode) if codec else reader
    start = writer_for(format, _spec(pipeline, compresslevel), bits, registry, reference=reference)
    start = functools.partial(start, store=store, threads=threads)
    path = target if isinstance(target, str) else None
    destination = _destination(target, cast(Mode, action), registry, atomic)
    if format == "Z" and atomic and isinstance(destination, Growing):
        destination.shows_flushes = False  # the beginning of a .Z file would pass for a whole one
    try:
        follows_text = has_mark and _follows_contents(destination, action, registry)
        compression = Compression(destination, start, path, atomic=atomic)
    except BaseException:
        destination.close()
        raise
    writer = FileWriter(compression, path or getattr(destination.file, "name", ""))
    if not codec:
        return cast(IO[bytes], writer)
    return _with_mode(TextWriter(writer, *codec, follows_text=follows_text), mode)


def _spec(pipeline: Spec | int, level: int | None) -> Spec:
    if isinstance(pipeline, int) and level is None:
        return _spec(DEFAULT, pipeline)
    if type(level) is int and level in _ZLIB_LEVELS and pipeline is DEFAULT:
        return _ZLIB_LEVELS[level]
    return cast(Spec, spec_for(pipeline, level))


def _destination(
    target: str | int | IO[bytes], mode: Mode, registry: Registry | None, atomic: bool
) -> Destination:
    def repair(file: IO[bytes]) -> tuple[int, bytes]:
        try:
            return ending_for_append(file, registry)
        except CorruptError as error:
            raise CorruptFileError(*error.args) from None

    if isinstance(target, str):
        return destinations.of_path(target, mode, repair, atomic=atomic)
    if isinstance(target, int):
        return destinations.of_file(io.FileIO(target, mode), mode, repair, is_owned=True)
    return destinations.of_file(target, mode, repair, is_owned=False)


def _has_byte_order_mark(encoding: str, errors: str | None, newline: str | None) -> bool:
    """Also refuses wrong arguments, before any file is touched."""
    with io.TextIOWrapper(io.BytesIO(), encoding, errors, newline) as text:
        text.write("")
        return text.tell() > 0


def _follows_contents(destination: Destination, mode: str, registry: Registry | None) -> bool:
    """Whether the file has compressed contents already, as opposed to none, or only empty ones."""
    if not (earlier := destination.earlier()):
        return False
    with earlier as file, contextlib.suppress(Error):
        if file:
            file.seek(0)
            with FileReader(file, registry) as reader:
                return bool(reader.read(1))
    return mode == "a"


def _with_mode(text: io.TextIOWrapper, mode: str) -> IO[str]:
    vars(text)["mode"] = mode
    return text


@advising("extract")
def extract(
    file: File,
    start: int = 0,
    stop: int | None = None,
    *,
    max_size: int | None = None,
    reference: Buffer | None = None,
    registry: Registry | None = None,
) -> bytes:
    """Return bytes `start` to `stop` - 1 of the original of an `.lzl` or `.Z` file.

    A range past the end is cut short. A file with random access is read in place, and any other is
    decoded up to `stop`. Needing a byte past the first `max_size` raises `LimitError`.
    """
    start, stop = ordered_range(start, stop)
    limit, registry = checked_max_size(max_size), for_reading(registry, reference)
    with FileReader(_path_or_file(file, "read"), registry, max_size=limit) as reader:
        return b"".join(pieces_of(reader.contents, start, stop))


def _path_or_file(file: File, method: str) -> str | int | IO[bytes]:
    refuse_contents(file, "wrap them in io.BytesIO")
    target = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else file
    if type(target) is not int and not isinstance(target, str) and not hasattr(target, method):
        remedy = ": wrap it in io.BytesIO" if isinstance(file, bytearray | memoryview) else ""
        kind = type(file).__name__
        raise TypeError(f"expected a path or a binary file object, not {kind}{remedy}")
    if isinstance(target, io.TextIOBase):
        raise TypeError("the file must be open in binary mode")
    return target
