"""What a registry holds, and how it resolves specs."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import attrs

from lzloom._model.component import Component
from lzloom._model.files import File
from lzloom._model.names import bare, is_own_kind, qualified
from lzloom._pipeline.pipeline import Pipeline, resolved
from lzloom._registry.discovery import discover
from lzloom._registry.files import RegistryFile, built_in_registry
from lzloom._registry.overview import shown_names
from lzloom._registry.sources import Given
from lzloom._spec.builder import Builder
from lzloom._spec.canonical import files_of, parts
from lzloom._spec.tree import Node, from_spec, suggest
from lzloom._system.errors import PluginError

Spec: TypeAlias = str | Mapping[str, Any] | Sequence[Any] | Pipeline
_MAX_KEPT = 256


def files_used(pipeline: Pipeline) -> list[File]:
    """The files in the options of a pipeline, in both directions."""
    chain = resolved(pipeline)
    decoding = [part for stage in chain.decoders for part in parts(stage, decoding=True)]
    return list(files_of([*chain.parts, *decoding]).values())


class Resolver:
    """The components, named pipelines and default slots of one registry."""

    def __init__(self, plugins: Iterable[Given], files: Iterable[RegistryFile]) -> None:
        self.plugins, self.files = tuple(plugins), tuple(files)
        files = [file.by("user") for file in self.files]
        taken = {name for file in files for name in file.pipelines}
        self.components = components = discover(self.plugins).leaving(taken)
        built_in = built_in_registry()
        names = shown_names(built_in.pipelines, taken | components.listed.keys())
        pipelines = {names[name]: node for name, node in built_in.pipelines.items()}
        self.about = {names[name]: about for name, about in built_in.about.items()}
        defaults: dict[bool, dict[str, Node]] = {False: dict(built_in.defaults), True: {}}
        for file in files:
            pipelines |= file.pipelines
            self.about |= file.about
            for kind, node in file.defaults.items():
                defaults[self._is_own(kind)][bare(kind)] = node
        self.builder = Builder(
            components,
            pipelines,
            defaults[False],
            own_defaults=defaults[True],
            built_in_pipelines={qualified(name): n for name, n in built_in.pipelines.items()},
        )
        self._kept: dict[str | tuple[str], Pipeline] = {}
        self.decoders: dict[object, list[Component]] = {}
        """For the reader, by header. They go with the registry, as its files do."""
        for file in self.files:
            self._supply(file)
        for file in self.files:
            self._check(file)
            self._supply(file)
        for name in pipelines.keys() & components.keys():
            owner = components.listed[name].owner
            raise PluginError(f"{owner} has a component named as the pipeline {name!r}")

    def with_files(self, more: tuple[RegistryFile, ...]) -> Resolver:
        """A copy that also has these, which only supply files. It looks for no plugins anew."""
        other = copy.copy(self)
        other.files, other.components = self.files + more, copy.copy(self.components)
        other.components.files = dict(self.components.files)
        other.builder = attrs.evolve(self.builder, components=other.components)
        other._kept, other.decoders = {}, {}  # noqa: SLF001
        for file in more:
            other._supply(file)  # noqa: SLF001
        return other

    def _is_own(self, kind: str) -> bool:
        """Whether a user has declared a kind of this name."""
        return any(e.kind == kind and e.has_own_kind() for e in self.components.listed.values())

    def pipeline(self, spec: Spec) -> Pipeline:
        """The pipeline of a spec, which is kept unless it has a file, since that may change."""
        if isinstance(spec, Pipeline):
            return spec
        key = spec if isinstance(spec, str) else (repr(from_spec(spec)),)
        if (pipeline := self._kept.get(key)) is None:
            pipeline = self.resolve(spec)
            if len(self._kept) >= _MAX_KEPT:
                self._kept.clear()
            if not files_used(pipeline):
                self._kept[key] = pipeline
        return pipeline

    def resolve(self, spec: object) -> Pipeline:
        """The pipeline of a spec, made anew."""
        return Pipeline(from_spec(spec), self.builder)

    def _supply(self, file: RegistryFile) -> None:
        self.components.files |= {found.sha256: found for found in file.files.values()}

    def _check(self, file: RegistryFile) -> None:
        listed = self.components.listed
        kinds = {entry.kind for entry in listed.values()}
        for kind, node in file.defaults.items():
            if bare(kind) not in kinds:
                raise node.error(f"there is no kind {kind!r}.{suggest(kind, kinds)}")
            part = self.builder.of_kind(node, bare(kind))
            if is_own_kind(type(part)) != self._is_own(kind):
                raise node.error(
                    f"{part.name!r} is of another kind named {bare(kind)!r}. Here {bare(kind)!r} "
                    f"is a plugin's kind, and {qualified(kind)!r} the built-in one"
                )
        for name, node in file.pipelines.items():
            if name in listed:
                raise node.error(f"{name!r} already names a component from {listed[name].owner}")
            Pipeline(Node(name), self.builder)
