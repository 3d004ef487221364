"""The caller's limit, for a decoder that would hold more before it yields anything."""

from __future__ import annotations

from lzloom.plugin import LimitError


def check_size(size: int, max_size: int | None) -> None:
    """Refuse an output of `size` bytes if that passes `max_size`."""
    if max_size is not None and size > max_size:
        raise LimitError(f"the data is larger than the maximum size of {max_size:,} bytes")
