"""Sizes such as `8MiB`."""

from __future__ import annotations

import re
from decimal import Decimal

_PREFIXES = "KMGT"
_SIZE = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,9})?) ?(?:([KMGT])(iB|i|B)?|B)?", re.IGNORECASE)
SIZE_RULE = "a size such as 4096, 64KiB, 8MiB or 1GB"


def parse_size(text: str) -> int | None:
    """The number of bytes, or None. `KB` is 1,000; `KiB` and a bare `K` are 1,024."""
    match = _SIZE.fullmatch(text.strip().replace("_", ""))
    if not match:
        return None
    number, prefix, suffix = match.groups("")
    base = 1000 if suffix.upper() == "B" else 1024
    size = Decimal(number) * base ** (_PREFIXES.index(prefix.upper()) + 1 if prefix else 0)
    return int(size) if size == int(size) else None


def format_size(size: int) -> str:
    """The exact size, in the largest binary unit that divides it."""
    unit = ""
    for prefix in _PREFIXES:
        if not size or size % 1024:
            break
        size, unit = size // 1024, f"{prefix}iB"
    return f"{size}{unit}"


def in_units(size: int) -> str:
    """A number of bytes, rounded for people."""
    power = min(4, max(0, size.bit_length() - 1) // 10)
    return f"{size / 1024**power:.1f} {' KMGT'[power]}iB" if power else f"{size} B"
