"""Text, a word at a time."""

from __future__ import annotations

from lzloom.plugin import Array, load_word


def word_at(text: Array, position: int) -> int:
    """Eight bytes of text as a little-endian word, with zeros past its end."""
    if position + 8 <= len(text):
        return load_word(text, position)
    word = 0
    for i in range(position, len(text)):
        word |= text[i] << 8 * (i - position)
    return word
