"""Reads the plain values of an experiment file."""

from __future__ import annotations

import re
from typing import Any

from lzloom._experiments.plan.variables import as_written
from lzloom._model.options import Option
from lzloom._spec.scalars import read_scalar
from lzloom._spec.tree import Node

_SECONDS = {"ms": 0.001, "": 1, "s": 1, "m": 60, "min": 60, "h": 3600}


def value_in(node: Node, type: str, **rules: Any) -> Any:
    """A value, read as that of an option of this type."""
    return read_scalar(Option(name="", type=type, default=None, optional=False, **rules), node)


def size_in(node: Node) -> int:
    """A size of at least one byte."""
    return value_in(node, "size", minimum=1)


def seconds_in(node: Node, may_be_zero: bool = False) -> float:
    """A time, such as `90`, `30s`, `5min` or `2h`."""
    written = node.value if isinstance(node.value, str) else ""
    found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]{1,9})?) ?([a-z]*)", written)
    if not found or found[2] not in _SECONDS or not (float(found[1]) or may_be_zero):
        raise node.error(f"expected a time such as 50ms, 90s or 5min, but found {node.describe()}")
    return float(found[1]) * _SECONDS[found[2]]


def spec_label(node: Node) -> str:
    """A spec as its user would type it."""
    written = as_written(node)
    return written[1:-1] if isinstance(node.value, dict) else written
