"""Turns numba's errors into the author's file, line and text, and a sentence with the remedy."""

from __future__ import annotations

import dis
import inspect
import linecache
import re
from collections.abc import Sequence
from typing import Any

from lzloom._kernels.language import Departure, departures

_ROW = r"Array\(\w+\)"
# The first pattern that numba's message matches gives the remedy, which may use its groups.
_REMEDIES = {
    rf"[sg]etitem\({_ROW}, float": "An index must be an integer: divide with `//`, or use `int`.",
    rf"setitem\({_ROW}, [^,]*, float": (
        "An array of integers cannot hold a float: divide with `//`, or use `int(x)`."
    ),
    rf"setitem\({_ROW}, (Literal\[)?slice": "Kernels cannot assign to a slice: write a loop.",
    rf"getitem\({_ROW}, (Literal\[)?slice": "A slice cannot have a step: loop over a `range`.",
    rf"[sg]etitem\({_ROW}, \w*Tuple": "Arrays have one dimension: index with `i * width + j`.",
    r"setitem\(\w*Tuple": "A tuple cannot be changed: use an array, or separate variables.",
    r"[sg]etitem\((Literal\[)?(int|float)": "A number cannot be indexed: pass an array here.",
    r">>> (i?[lr]shift|i?and_?|i?or_?|i?xor)\([^\n]*float": (
        "Bit operations take integers: divide with `//`, or use `int(x)`."
    ),
    rf"Unknown attribute '(\w+)' of type {_ROW}": (
        r"Arrays have no `\1` in a kernel: use `len`, indexes, slices and loops."
    ),
    r"Unknown attribute '(\w+)' of type (?:Literal|int|float|bool)": (
        r"Numbers have no `\1`: check what is passed here."
    ),
    r"Unknown attribute '(\w+)' of type (\w+)": (
        r"`\2` has no field or plain method `\1`: correct the name, or annotate it in the class."
    ),
    r"Cannot resolve setattr: \(.*?\)\.(\w+) = float": (
        r"`\1` is not a float field: divide with `//`, or annotate it as `float` in the class."
    ),
    r"Cannot resolve setattr: \(.*?\)\.(\w+)": (
        r"Kernels assign only numbers, to annotated fields: annotate `\1`, or set it in Python."
    ),
    r"Cannot unify .* for '(\w+)": r"`\1` holds values of two types: use a variable for each.",
    r"unify return type|Optional|\bnone\b": (
        "A value is None or of another type on some path: return the same types on every path."
    ),
    rf">>> \w+\([^\n]*{_ROW}|(function (?!getitem)\w+>\)? with [^\n]*{_ROW})": (
        "This does not work on a whole array in a kernel: loop over its elements."
    ),
    r"(missing a required argument|too many positional|unexpected keyword)": (
        "The arguments do not fit the function's parameters: compare the call with its definition."
    ),
    r"failed to unpack|unpack|tuple length": "The numbers of names and values differ: match them.",
    r"getiter|not iterable": "A number cannot be looped over: write `range(n)`.",
    r"Invalid use of (\w+) with parameters (\(.*\))": (
        r"`\1` cannot be called with \2: check the number and the types of its arguments."
    ),
}


class RefusalError(Exception):
    """Code that lzloom's own part of the compiler rejects. The message is the remedy."""


def explain(failures: Sequence[tuple[Any, Exception]]) -> str:
    """The message for the function that failed, and then for each of its callers."""
    (function, error), *callers = failures
    line, remedy = _diagnose(function, error)
    places = [_place(function, line)]
    places += [f"called from {_place(caller, _line(caller, cause))}" for caller, cause in callers]
    return "\n".join([f"cannot compile {function.__qualname__}: {remedy}", *places])


def _diagnose(function: Any, error: Exception) -> Departure:
    text, line = re.sub(r"\x1b\[[0-9;]*m", "", str(error)), _line(function, error)
    if re.search(r"_contains_|function contains>", text):
        remedy = "Kernels have no `in` test: compare with `==` and `or`, or write a loop."
        return Departure(_membership(function) or line, remedy)
    if isinstance(error, RefusalError) and not inspect.isgeneratorfunction(function):
        return Departure(line, text)
    if "is recursive" in text:
        return Departure(
            line, "Kernels cannot be recursive: write a loop, with a stack in an array."
        )
    found = list(departures(function))
    for departure in found:
        if departure.line == line:
            return departure
    if found:
        return found[0]
    text = re.sub(r"Failed in nopython mode pipeline.*\n", "", text.split("During: ")[0])
    for pattern, remedy in _REMEDIES.items():
        if match := re.search(pattern, text):
            return Departure(line, match.expand(remedy))
    cause = text.strip().partition("\n")[0].rstrip(".:")
    return Departure(line, f"Kernels cannot do this ({cause}): simplify it, or do it in Python.")


def _membership(function: Any) -> int | None:
    """The line of the function's first `in` or `not in`."""
    tests = (step for step in dis.get_instructions(function) if step.opname == "CONTAINS_OP")
    return next((step.positions.lineno for step in tests if step.positions), None)


def _line(function: Any, error: Exception) -> int:
    """Where numba stopped in the function, or else its last line, which returns the result."""
    code = function.__code__
    lines = {line for _, _, line in code.co_lines() if line}
    named = re.findall(rf'{re.escape(code.co_filename)}(?:", line | \()(\d+)', str(error))
    candidates = [getattr(getattr(error, "loc", None), "line", 0), *map(int, named)]
    return next((line for line in candidates if line in lines), max(lines))


def _place(function: Any, line: int) -> str:
    file = function.__code__.co_filename
    source = linecache.getline(file, line, function.__globals__).strip()
    return f"{file}, line {line}" + (f":\n    {source}" if source else "")
