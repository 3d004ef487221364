"""One case: its random choices, and the verdict on what happened."""

import functools
import random
import time
import traceback
import warnings
from pathlib import Path
from typing import NamedTuple

import lzloom
from fuzz import reach

VERDICTS = ("read", "refused", "turned away", "fault")
"""An input is turned away if a checksum or a header refuses it before any decoder does."""

_AFTER_DECODING = ("the decoded bytes do not match", "the data is larger than")


class Chance(random.Random):
    """What a target gets: random choices, and a folder for its files."""

    folder: Path
    is_long: bool  # whether it may use what is slow, or what no other test compiles


class Case(NamedTuple):
    """All that it takes to make the same input again."""

    target: str
    length: str  # "quick" or "long"
    seed: int
    number: int

    def __str__(self):
        return ":".join(map(str, self))

    @classmethod
    def named(cls, name):
        target, length, seed, number = name.split(":")
        return cls(target, length, int(seed), int(number))

    def play(self, targets, folder):
        rng = Chance(str(self))
        rng.folder, rng.is_long = folder, self.length == "long"
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.filterwarnings("ignore", r"the \.Z data was read")
            targets[self.target].read(rng)


class Outcome(NamedTuple):
    case: Case
    verdict: str
    seconds: float = 0
    cause: str = ""
    reached: frozenset = frozenset()


def cases_of(targets, count, length, seed):
    """At least `count` cases, in the targets' shares. So is any beginning of them."""
    total = sum(target.share for target in targets.values())
    cases = (
        Case(name, length, seed, number)
        for name, target in targets.items()
        for number in range(-(-count * target.share // total))
    )
    return sorted(cases, key=lambda case: case.number / targets[case.target].share)


def valid(make):
    """For a function that makes valid input: it is cached, and its errors are no refusals."""

    @functools.cache
    def checked(*args, **options):
        try:
            with reach.apart():
                return make(*args, **options)
        except lzloom.Error as error:
            raise AssertionError(f"no valid input to start from: {error}") from error

    return checked


def _causes(error):
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _fault_in(error, target):
    """An `lzloom.Error` is a fault too, if it only covers one up."""
    if not isinstance(error, lzloom.Error):
        return error
    covered = (MemoryError,) if target.is_guarded else (MemoryError, IndexError, ZeroDivisionError)
    causes = (cause for cause in _causes(error) if not isinstance(cause, lzloom.Error))
    return next((cause for cause in causes if isinstance(cause, covered)), None)


def _place(error):
    *_, (frame, line) = traceback.walk_tb(error.__traceback__)
    return f"{frame.f_globals['__name__']}:{line}"


def _is_turned_away(error):
    is_outer = _place(error).startswith(("lzloom._container", "lzloom._indexing.storage"))
    is_outer |= "the record's checksum does not match" in str(error)
    return is_outer and not str(error).startswith(_AFTER_DECODING)


def outcome_of(case, targets, folder):
    start, verdict, cause = time.process_time(), "read", ""
    try:
        with reach.apart() as reached:
            case.play(targets, folder)
    except Exception as error:
        verdict = "turned away" if _is_turned_away(error) else "refused"
        if fault := _fault_in(error, targets[case.target]):
            verdict = "fault"
            cause = f"{type(fault).__name__} at {_place(fault)}: {str(fault)[:200]!a}"
    return Outcome(case, verdict, time.process_time() - start, cause, frozenset(reached))
