"""Registry files: named pipelines, default slots, and files for options."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from typing import Literal, NamedTuple

from lzloom._model.files import File
from lzloom._model.names import NAME_PATTERN, NAME_RULE
from lzloom._spec.files import read_file
from lzloom._spec.shapes import mapping, several, unquoted
from lzloom._spec.text import read_text
from lzloom._spec.tree import Limits, Node, from_yaml, suggest


class RegistryFile(NamedTuple):
    """What one file declares."""

    pipelines: dict[str, Node]
    about: dict[str, str]
    defaults: dict[str, Node]
    files: dict[str, File]  # those that it lists, and those of its specs once they are checked

    def by(self, author: Literal["lzloom", "user"]) -> RegistryFile:
        """The same, with its specs marked as this author's."""
        pipelines = {name: node.by(author, self.files) for name, node in self.pipelines.items()}
        defaults = {kind: node.by(author, self.files) for kind, node in self.defaults.items()}
        return RegistryFile(pipelines, self.about, defaults, self.files)


def supplying(files: Iterable[File]) -> tuple[RegistryFile, ...]:
    """A registry file that only lists these files, or none if there are none."""
    by_hash = {file.sha256: file for file in files}
    return (RegistryFile({}, {}, {}, by_hash),) if by_hash else ()


@functools.cache
def built_in_registry() -> RegistryFile:
    """What `registry.yaml` says."""
    return read_registry(built_in_registry_path(), "registry.yaml").by("lzloom")


def built_in_registry_path() -> str:
    """It is inside the package when installed, and at the top of a checkout otherwise."""
    name, package = "registry.yaml", os.path.dirname(os.path.dirname(__file__))
    shipped, top = os.path.join(package, name), os.path.join(package, os.pardir, os.pardir, name)
    return shipped if os.path.exists(shipped) else top


def read_registry(path: str | os.PathLike[str], label: str) -> RegistryFile:
    """Read a file and check its shape. Messages call it `label`."""
    return registry_in(from_yaml(read_text(path), label))


def registry_in(root: Node) -> RegistryFile:
    """Check the shape of a file's contents."""
    sections = mapping(root, ("pipelines", "defaults", "files"))
    pipelines, about = {}, {}
    for name, node in mapping(sections.get("pipelines", Node(None))).items():
        if not NAME_PATTERN.fullmatch(name):
            raise node.error(f"{name!r} cannot name a pipeline: {NAME_RULE}.{suggest(name, ())}")
        pipelines[name], about[name] = node, ""
        if isinstance(node.value, dict) and {"spec", "about"} & node.value.keys():
            entry = mapping(node, ("spec", "about"))
            line = entry.get("about", Node(""))
            if "spec" not in entry:
                raise node.error("expected a 'spec' beside 'about'")
            if line.value is None:
                raise line.error("'about' is empty: give it a line of text, or leave it out")
            if not isinstance(line.value, str):
                raise line.error(f"expected a line of text as 'about', but found {line.describe()}")
            pipelines[name], about[name] = entry["spec"], line.value
    defaults = mapping(sections.get("defaults", Node(None)))
    listed = [read_file(node, {}) for node in several(sections.get("files", Node(None)))]
    files = {file.path: file for file in listed}
    return RegistryFile(_unquoted(pipelines), about, _unquoted(defaults), files)


def _unquoted(specs: dict[str, Node]) -> dict[str, Node]:
    limits = Limits()
    return {name: unquoted(node, limits) for name, node in specs.items()}
