"""Suffix sorting, by libdivsufsort."""

from __future__ import annotations

import threading
from concurrent.futures import Future

from lzloom.plugin import Array, allocate

_NARROW, _WIDE_FROM = "i4", (1 << 31) - 1
_QUICK = 1 << 20
_NO_MEMORY = -2  # the library's status


def position_type(size: int, wide: bool = False) -> str:
    """The type of array that holds the positions of a text, its length, and -1."""
    return "i8" if wide or size >= _WIDE_FROM else _NARROW


def sort_suffixes(text: bytes, wide: bool = False) -> Array:
    """The suffix array. A prefix sorts before its extensions."""
    dtype = position_type(len(text), wide)
    if len(text) < 2:
        return allocate(len(text), dtype)
    if len(text) < _QUICK:
        return _sorted(text, dtype)
    result: Future[Array] = Future()

    def sort() -> None:
        try:
            result.set_result(_sorted(text, dtype))
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=sort, daemon=True).start()  # so that Ctrl-C need not wait for it
    return result.result()


def _sorted(text: bytes, dtype: str) -> Array:
    from pydivsufsort import divsufsort  # noqa: PLC0415 - only those who sort load its library

    try:
        return divsufsort(text, force64=dtype == "i8").astype(dtype, copy=False)
    except Exception as error:
        if error.args[1:] == (_NO_MEMORY,):
            raise MemoryError("cannot allocate the buckets for suffix sorting") from None
        raise
