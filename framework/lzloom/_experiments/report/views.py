"""The key `report` of an experiment file."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from lzloom._spec.tree import Node


@attrs.frozen
class Views:
    """What the report shows."""

    title: str


def read_views(node: Node, task: str, variables: Sequence[str], title: str) -> Views:
    """Check the key, which may be absent. `title` is the default one."""
    return Views(title)
