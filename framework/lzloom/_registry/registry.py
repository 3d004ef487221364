"""`Registry`: resolves specs into pipelines."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from lzloom._errors import PluginError
from lzloom._pipeline.pipeline import Pipeline
from lzloom._registry.discovery import Plugin, discover
from lzloom._registry.files import built_in_path, read_registry
from lzloom._spec.builder import Builder
from lzloom._spec.tree import Node, from_spec, suggest

Spec: TypeAlias = str | Mapping[str, Any] | Sequence[Any] | Pipeline


class Registry:
    """The built-in and installed components and the named pipelines, plus those given here.

    `plugins` are paths of Python files, modules, or component classes. `files` are paths of
    registry files; a later one may use and replace the names of an earlier one. A registry never
    changes, and threads may share it.
    """

    def __init__(
        self, *, plugins: Iterable[Plugin] = (), files: Iterable[str | os.PathLike[str]] = ()
    ) -> None:
        found = discover(_several(plugins))
        self._owners = {name: entry.owner for name, entry in found.items()}
        self._about: dict[str, str] = {}
        pipelines: dict[str, Node] = {}
        defaults: dict[str, Node] = {}
        given = [read_registry(path, str(path)) for path in _several(files)]
        for file in (read_registry(built_in_path(), "registry.yaml"), *given):
            pipelines |= file.pipelines
            defaults |= file.defaults
            self._about |= file.about
        self._builder = Builder({n: entry.cls for n, entry in found.items()}, pipelines, defaults)
        self._from_text = functools.lru_cache(256)(self._resolve)
        for file in given:
            self._check(file.pipelines, file.defaults)
        for name in pipelines.keys() & found.keys():
            raise PluginError(f"{found[name].owner} has a component named as the pipeline {name!r}")

    def pipeline(self, spec: Spec) -> Pipeline:
        """The pipeline of a spec, which every function takes in place of the spec."""
        if isinstance(spec, Pipeline):
            return spec
        return self._from_text(spec) if isinstance(spec, str) else self._resolve(spec)

    def _resolve(self, spec: object) -> Pipeline:
        return Pipeline._build(from_spec(spec), self._builder, self._owners)

    def _check(self, pipelines: Mapping[str, Node], defaults: Mapping[str, Node]) -> None:
        kinds = {cls.kind for cls in self._builder.components.values()}
        for kind, node in defaults.items():
            if kind not in kinds:
                raise node.error(f"there is no kind {kind!r}.{suggest(kind, kinds)}")
            self._builder.of_kind(node, kind)
        for name, node in pipelines.items():
            if name in self._owners:
                raise node.error(f"{name!r} already names a component from {self._owners[name]}")
            Pipeline._build(Node(name), self._builder, self._owners)


def _several(items: Any) -> Iterable[Any]:
    return [items] if isinstance(items, str | os.PathLike) else items


_standard = functools.cache(Registry)


def or_standard(registry: Registry | None) -> Registry:
    """The given registry, or the one of built-in and installed parts, made on first use."""
    return registry or _standard()
