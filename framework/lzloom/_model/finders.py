"""The kind `finder`, which looks for earlier occurrences in a sliding window."""

from __future__ import annotations

from lzloom._kernels.kernel import kernel
from lzloom._kernels.primitives import bit_length, choose, load_word
from lzloom._model.component import Component
from lzloom._model.windows import Candidates, Sequences, Window
from lzloom._system.errors import PluginError

_LONG = 64  # from this length on, a match is too good to look for a better one
_BITS_PER_BYTE = 4  # about what a byte more in a copy saves
_LITERAL = 3  # about what a literal costs beyond that
_PATIENCE = 8  # steps grow by one after 2**this literals


class FinderState:
    """One run of a finder. Define `find`; the rest is built on it, and may be overridden.

    It meets positions in rising order, each in one call at most, and only those that have
    `window.min_length` bytes ahead of them. A match must be true, end by `window.end`, and have a
    distance from 1 to `window.reach(position)`. A class that also derives from `Compiled` runs as
    machine code.
    """

    rewinds = False
    """Whether `forget` keeps what `prime` showed, in time that follows only the last text."""

    @kernel
    def find(self, window: Window, position: int) -> tuple[int, int]:
        """Remember a position, and return the length and distance of a match for it.

        A length below `window.min_length` says that there is none.
        """
        raise PluginError("a finder must define find(window, position)")

    @kernel
    def skip(self, window: Window, start: int, stop: int) -> None:
        """Remember any of these positions, which lie inside a copy. There may be none."""

    @kernel
    def prime(self, window: Window, start: int, stop: int) -> None:
        """Remember these positions of a reference, which comes before the text."""
        for position in range(start, stop):
            self.find(window, position)

    @kernel
    def find_all(self, window: Window, position: int, found: Candidates) -> None:
        """Like `find`, but add several matches to `found`: for each length, a near one."""
        length, distance = self.find(window, position)
        if length >= window.min_length:
            found.add(length, distance)

    @kernel
    def parse(
        self, window: Window, position: int, stop: int, is_lazy: int, sequences: Sequences
    ) -> int:
        """Add the copies that a search from `position` to `stop` finds. Return where it ended.

        That is at least `stop`, and at most the window's end. A copy may start from
        `sequences.anchor` on, and up to 256 bytes after `stop`. If `is_lazy`, a literal comes first
        where the next position has a better match.
        """
        return parse_in_order(self, window, position, stop, is_lazy, sequences)

    def forget(self) -> bool:
        """Be as new, and return True. If it cannot, each input gets a new state."""
        return False

    def space(self) -> dict[str, int]:
        """The bytes of each part, for `--stats`."""
        return {}


def parse_in_order(
    finder: FinderState,
    window: Window,
    position: int,
    stop: int,
    is_lazy: int,
    sequences: Sequences,
) -> int:
    """`FinderState.parse` by `find` and `skip`. Kernels have no `super()`.

    `is_lazy` is the number of later positions that may displace a match, up to 2. For `repeats` it
    also tries the last two distances, extends copies backwards before it weighs them, and takes
    growing steps through literals.
    """
    last = window.end - window.min_length + 1
    while position < min(stop, last):
        length, distance, saving = _best_match(finder, window, position, sequences)
        unseen = position + 1
        if length < window.min_length:
            position = unseen + (position - sequences.anchor >> _PATIENCE) * sequences.has_repeats
            continue
        while unseen - position <= is_lazy and length < _LONG:
            if unseen >= min(last, position + length):
                break
            later, its_distance, its_saving = _best_match(finder, window, unseen, sequences)
            if later >= window.min_length:
                start = unseen
                if sequences.has_repeats and its_distance != distance:
                    start -= window.length_before(unseen, its_distance, unseen - position)
                its_saving += _BITS_PER_BYTE * (unseen - start)
                if its_saving > saving + _LITERAL * (start - position):
                    length, distance, saving = later + unseen - start, its_distance, its_saving
                    position = start
            unseen += 1
        if length > window.end - position or not 0 < distance <= window.reach(position):
            raise PluginError("a finder gave a match that leaves the window")
        if sequences.has_repeats:
            sequences.catch_up(window, position, length, distance)
        else:
            sequences.add(window, position, length, distance)
        position += length
        finder.skip(window, unseen, min(position, last))
    return max(sequences.anchor, stop)


def _best_match(
    finder: FinderState, window: Window, position: int, sequences: Sequences
) -> tuple[int, int, int]:
    """The length and distance of the finder's match or a recent one, and the bits that it saves."""
    length, distance = finder.find(window, position)
    saving = _BITS_PER_BYTE * length - bit_length(distance)
    if sequences.has_repeats:
        saving = choose(length >= window.min_length, saving, -_LONG)
        text, reach = window.text, window.reach(position)
        for latest in (sequences.last, sequences.earlier):
            recent = min(latest, reach)
            difference = load_word(text, position) ^ load_word(text, position - recent)
            if difference << 8 * max(8 - window.min_length, 0) == 0 and recent:
                repeated = window.match_length(position, recent, 0)
                if repeated >= window.min_length and _BITS_PER_BYTE * repeated > saving:
                    length, distance, saving = repeated, recent, _BITS_PER_BYTE * repeated
    return length, distance, saving


class Finder(Component):
    """Finds the matches among which `lzss` chooses. Define `create`."""

    kind = "finder"

    def create(self, window: int, length: int | None) -> FinderState:
        """Begin a run in which no distance exceeds `window`, nor the input `length`, if given."""
        raise PluginError(f"the finder {self.name!r} must define create()")
