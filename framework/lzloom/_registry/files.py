"""Registry files: named pipelines and default slots."""

from __future__ import annotations

import functools
import os
from typing import NamedTuple

from lzloom._model.names import NAME_PATTERN, NAME_RULE
from lzloom._spec.shapes import mapping, unquoted
from lzloom._spec.text import read_text
from lzloom._spec.tree import Limits, Node, from_yaml, suggest


class RegistryFile(NamedTuple):
    """What one file declares."""

    pipelines: dict[str, Node]
    about: dict[str, str]
    defaults: dict[str, Node]


@functools.cache
def built_in_registry() -> RegistryFile:
    """`registry.yaml`: inside the package when installed, at the top of a checkout otherwise."""
    name, package = "registry.yaml", os.path.dirname(os.path.dirname(__file__))
    shipped, top = os.path.join(package, name), os.path.join(package, os.pardir, os.pardir, name)
    return read_registry(shipped if os.path.exists(shipped) else top, name)


def read_registry(path: str | os.PathLike[str], label: str) -> RegistryFile:
    """Read a file and check its shape. Messages call it `label`."""
    return registry_in(from_yaml(read_text(path), label))


def registry_in(root: Node) -> RegistryFile:
    """Check the shape of a file's contents."""
    sections = mapping(root, ("pipelines", "defaults"))
    pipelines, about = {}, {}
    for name, node in mapping(sections.get("pipelines", Node(None))).items():
        if not NAME_PATTERN.fullmatch(name):
            raise node.error(f"{name!r} cannot name a pipeline: {NAME_RULE}.{suggest(name, ())}")
        pipelines[name], about[name] = node, ""
        if isinstance(node.value, dict) and {"spec", "about"} & node.value.keys():
            entry = mapping(node, ("spec", "about"))
            line = entry.get("about", Node(""))
            if "spec" not in entry or not isinstance(line.value, str):
                raise node.error("expected a 'spec', and a line of text as 'about'")
            pipelines[name], about[name] = entry["spec"], line.value
    defaults = mapping(sections.get("defaults", Node(None)))
    return RegistryFile(_unquoted(pipelines), about, _unquoted(defaults))


def _unquoted(specs: dict[str, Node]) -> dict[str, Node]:
    limits = Limits()
    return {name: unquoted(node, limits) for name, node in specs.items()}
