"""Registry files: named pipelines and default slots."""

from __future__ import annotations

import os
from pathlib import Path

import attrs

from lzloom._model.component import NAME_PATTERN, NAME_RULE
from lzloom._spec.text import read_text
from lzloom._spec.tree import Node, from_yaml, suggest


@attrs.frozen
class RegistryFile:
    """What one file declares."""

    pipelines: dict[str, Node]
    about: dict[str, str]
    defaults: dict[str, Node]


def built_in_path() -> Path:
    """`registry.yaml`: inside the package when installed, at the top of a checkout otherwise."""
    package = Path(__file__).parents[1]
    shipped = package / "registry.yaml"
    return shipped if shipped.exists() else package.parents[1] / "registry.yaml"


def read_registry(path: str | os.PathLike[str], label: str) -> RegistryFile:
    """Read a file and check its shape. Messages call it `label`."""
    sections = _mapping(from_yaml(read_text(path), label), ("pipelines", "defaults"))
    pipelines, about = {}, {}
    for name, node in _mapping(sections.get("pipelines", Node(None))).items():
        if not NAME_PATTERN.fullmatch(name):
            raise node.error(f"{name!r} cannot name a pipeline: {NAME_RULE}.{suggest(name, ())}")
        pipelines[name], about[name] = node, ""
        if isinstance(node.value, dict) and {"spec", "about"} & node.value.keys():
            entry = _mapping(node, ("spec", "about"))
            line = entry.get("about", Node(""))
            if "spec" not in entry or not isinstance(line.value, str):
                raise node.error("expected a 'spec', and a line of text as 'about'")
            pipelines[name], about[name] = entry["spec"], line.value
    defaults = _mapping(sections.get("defaults", Node(None)))
    return RegistryFile(_unquoted(pipelines), about, _unquoted(defaults))


def _mapping(node: Node, keys: tuple[str, ...] = ()) -> dict[str, Node]:
    if node.value is None:
        return {}
    if not isinstance(node.value, dict):
        expected = f"the keys {' and '.join(keys)}" if keys else "a mapping of names"
        raise node.error(f"expected {expected}, but found {node.describe()}")
    for key, value in node.value.items():
        if keys and key not in keys:
            raise value.error(f"unknown key {key!r}.{suggest(key, keys)}")
    return node.value


def _unquoted(specs: dict[str, Node]) -> dict[str, Node]:
    """A spec may stand in quotes, as it does on the command line."""
    return {name: _parse_quoted(node) for name, node in specs.items()}


def _parse_quoted(node: Node) -> Node:
    if not isinstance(node.value, str) or NAME_PATTERN.fullmatch(node.value):
        return node
    file, _, line = node.place.rpartition(":")
    return from_yaml("\n" * (int(line) - 1) + node.value, file)
