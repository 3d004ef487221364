"""The ways in which a case fails."""

from __future__ import annotations

import filecmp
import os
import signal
from typing import IO

from lzloom._experiments.trial.order import Limits
from lzloom._spec.sizes import in_units

_OTHER_BYTES = "the round trip failed: it gave other bytes than the input"


class Failure(Exception):
    """Ends a case with this status."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.outcome = {"status": status, "reason": reason}


def too_much_memory(limits: Limits) -> Failure:
    """The failure of a case that passed its limit."""
    return Failure("memory", f"it took more than {in_units(limits.memory_limit or 0)} of memory")


def describe_end(code: int, log: IO[bytes]) -> str:
    """How a process ended, with the last line of its error output."""
    log.seek(max(0, log.seek(0, os.SEEK_END) - 400))
    lines = log.read().decode(errors="replace").strip().splitlines()
    names = {number.value: number.name for number in signal.Signals}
    end = f"exited with status {code}" if code >= 0 else f"was ended by {names.get(-code, -code)}"
    return f"{end}: {lines[-1]}" if lines else end


def check_round_trip(original: str, restored: str) -> None:
    """Raise a `Failure` unless the two files hold the same bytes, and remove the second."""
    filecmp.clear_cache()
    if not os.path.isfile(restored) or not filecmp.cmp(original, restored, shallow=False):
        raise Failure("mismatch", _OTHER_BYTES)
    os.unlink(restored)


def check_same(original: bytes, restored: bytes | memoryview) -> None:
    """The same for bytes in memory."""
    if len(original) != len(restored) or not original.startswith(restored):  # `==` is slow on views
        raise Failure("mismatch", _OTHER_BYTES)
