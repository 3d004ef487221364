"""Greedy and lazy parsing, which decide from left to right."""

from __future__ import annotations

from lzloom.plugin import bit_length, kernel
from lzloom_plugins.parsers.lzss.choices import LONG, Choices
from lzloom_plugins.shared.parsing.finding import FinderState, Window

_BITS_PER_BYTE = 4  # about what a byte more in a copy saves
_LITERAL = 3  # about what a literal costs beyond that


@kernel
def choose_in_order(
    window: Window, finder: FinderState, position: int, is_lazy: bool, choices: Choices
) -> None:
    """Choose the copies from `position` to the window's end."""
    stop, choices.count = window.end - window.min_length + 1, 0
    while position < stop:
        length, distance = finder.find(window, position)
        unseen = position + 1
        if length < window.min_length:
            position = unseen
            continue
        while is_lazy and length < LONG and unseen < stop:
            later, its_distance = finder.find(window, unseen)
            unseen += 1
            gain = _saving(later, its_distance) - _saving(length, distance)
            if later < window.min_length or gain <= _LITERAL:
                break
            position, length, distance = position + 1, later, its_distance
        choices.add(position, length, distance)
        position += length
        finder.skip(window, unseen, min(position, stop))


def _saving(length: int, distance: int) -> int:
    return _BITS_PER_BYTE * length - bit_length(distance)
