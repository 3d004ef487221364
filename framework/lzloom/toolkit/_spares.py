"""Working space that outlives a run, since making it takes longer than coding a small input."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

Space = TypeVar("Space")


class Spares(Generic[Space]):
    """Lends each object to one user at a time, and has as many as were ever in use at once.

    Their size must have a small bound, and no result may depend on what a user leaves in them.

    Taking and giving back take constant time.

    >>> spares = Spares(lambda: bytearray(1024))
    >>> spares.give_back(first := spares.take())
    >>> spares.take() is first
    True
    """

    def __init__(self, make: Callable[[], Space]) -> None:
        self._make = make
        self._idle: list[Space] = []

    def take(self) -> Space:
        """An idle object, or a new one."""
        try:
            return self._idle.pop()  # one step, so no other thread or signal handler gets it too
        except IndexError:
            pass  # or an error in making one would seem to come from this
        return self._make()

    def give_back(self, space: Space) -> None:
        """Let another user have it. After an error, drop it instead."""
        self._idle.append(space)
