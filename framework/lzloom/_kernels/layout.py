"""How Python values look to machine code.

Every argument and every field of a state is two 64-bit words: an integer and a spare word, or an
address and a length. Its *layout* says which, and a kernel is compiled once for each combination.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

WORDS_PER_VALUE = 2
INTEGER = "int"


class ArrayLayout(NamedTuple):
    """A contiguous row of integers."""

    bits: int
    signed: bool


class StateLayout(NamedTuple):
    """An instance of a `Compiled` class: its fields' names and layouts, in order."""

    cls: type
    fields: tuple[tuple[str, Layout], ...]


class ListLayout(NamedTuple):
    """A row of states that share one layout."""

    item: StateLayout


Layout: TypeAlias = "str | ArrayLayout | StateLayout | ListLayout"

# A call's frame is the result's words, one word for an exception, then the arguments.
RESULT_WORDS = 6
EXCEPTION_WORD = RESULT_WORDS
FIRST_ARGUMENT_WORD = RESULT_WORDS + 1
ENTRY_POINT = "lzloom_entry"


class MachineCode(NamedTuple):
    """A compiled kernel."""

    result: str  # a letter for each returned value ("i" or "b"), after "(" if they form a tuple
    object_file: bytes
