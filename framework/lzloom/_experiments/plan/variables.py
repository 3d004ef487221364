"""The `matrix` of an experiment: `$name` stands for each of a variable's values in turn."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from lzloom._spec.shapes import mapping, several, unquoted
from lzloom._spec.tree import Node, suggest

MAX_CASES = 100_000
_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_USE = re.compile(rf"\$(?:\$|({_NAME})|\{{({_NAME})\}})")

Choice: TypeAlias = dict[str, str]
"""A value for each of some variables, as it is written."""


class Matrix:
    """Expands the parts of a file, and remembers which variables they have used."""

    def __init__(self, node: Node) -> None:
        self._nodes = mapping(node)
        self._values: dict[str, dict[str, Node]] = {}
        self._used: set[str] = set()
        for name, values in self._nodes.items():
            if not re.fullmatch(_NAME, name):
                raise values.error("a variable's name is made of letters, digits and '_'")
            if not isinstance(values.value, list) or not values.value:
                raise values.error(f"expected a list of values, but found {values.describe()}")
            self._values[name] = {as_written(value): value for value in several(values)}

    @property
    def names(self) -> list[str]:
        """The variables, in the order of the file."""
        return list(self._nodes)

    def expand(self, node: Node) -> Iterator[tuple[Choice, Node]]:
        """The node for each combination of the variables that it uses."""
        used = set(self._variables(node))
        self._used |= used
        names = [name for name in self._values if name in used]
        if math.prod(len(self._values[name]) for name in names) > MAX_CASES:
            raise node.error(f"this makes more than the limit of {MAX_CASES:,} cases")
        for row in itertools.product(*(self._values[name] for name in names)):
            choice = dict(zip(names, row, strict=True))
            yield choice, _filled(node, {n: self._values[n][v] for n, v in choice.items()})

    def check_all_used(self) -> None:
        """Refuse a variable that nothing has used."""
        for name, node in self._nodes.items():
            if name not in self._used:
                raise node.error(f"the variable {name!r} is never used: write ${name} somewhere")

    def _variables(self, node: Node) -> Iterator[str]:
        texts = [node.value] if isinstance(node.value, str) else []
        texts += node.value if isinstance(node.value, dict) else []
        for name in (a or b for text in texts for a, b in _USE.findall(text) if a or b):
            if name not in self._values:
                advice = suggest(name, self._values)
                raise node.error(f"the matrix has no variable {name!r}.{advice} '$$' is a '$'.")
            yield name
        for child in _children(node):
            yield from self._variables(child)


def agree(first: Choice, second: Choice) -> bool:
    """Whether they give the same value to each variable that they share."""
    return all(second.get(name, value) == value for name, value in first.items())


def as_written(node: Node) -> str:
    """A node on one line, for a label."""
    if isinstance(node.value, list):
        return f"[{', '.join(map(as_written, node.value))}]"
    if isinstance(node.value, dict):
        return f"{{{', '.join(f'{key}: {as_written(v)}' for key, v in node.value.items())}}}"
    return "null" if node.value is None else node.value


def _children(node: Node) -> list[Node]:
    if isinstance(node.value, dict):
        return list(node.value.values())
    return node.value if isinstance(node.value, list) else []


def _filled(node: Node, values: Mapping[str, Node]) -> Node:
    """A variable that is a whole scalar may be any node. Inside a text, it is text."""
    if isinstance(node.value, list):
        return node._replace(value=[_filled(item, values) for item in node.value])
    if isinstance(node.value, dict):
        entries = {_text(key, values): _filled(v, values) for key, v in node.value.items()}
        if len(entries) < len(node.value):
            raise node.error("a key is given twice, once the variables are filled in")
        return node._replace(value=entries)
    if node.value is None:
        return node
    whole = _USE.fullmatch(node.value)
    if whole and whole.lastindex:
        value = values[whole[whole.lastindex]]
        is_spec = isinstance(value.value, str) and ": " in value.value
        return (unquoted(value) if is_spec else value)._replace(path=node.path)
    return node._replace(value=_text(node.value, values))


def _text(text: str, values: Mapping[str, Node]) -> str:
    return _USE.sub(
        lambda use: as_written(values[use[use.lastindex]]) if use.lastindex else "$", text
    )
