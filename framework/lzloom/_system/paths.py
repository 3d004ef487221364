"""Tells a path from the contents of a file, which are easily passed in its place."""

from __future__ import annotations

import os

_MAGICS = (b"\x89LZ", b"\x1f\x9d")
_LONGEST = 4096


def refuse_contents(path: object, remedy: str = "write them to one first") -> None:
    """Raise `ValueError` for bytes that name no file, and are probably what one holds."""
    if not isinstance(path, bytes):
        return
    is_impossible = b"\0" in path or len(path) > _LONGEST
    if is_impossible or (path.startswith(_MAGICS) and not os.path.lexists(path)):
        raise ValueError(f"expected a path, and not the contents of a file: {remedy}")
