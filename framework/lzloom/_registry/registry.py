"""`Registry`: resolves specs into pipelines."""

from __future__ import annotations

import copyreg
import functools
import os
import pickle
from collections.abc import Iterable
from typing import Any

from lzloom._model.files import File
from lzloom._model.listing import BUILT_IN
from lzloom._pipeline.pipeline import Pipeline, resolved
from lzloom._registry.files import RegistryFile, read_registry, supplying
from lzloom._registry.resolver import Resolver, files_used
from lzloom._registry.resolver import Spec as Spec
from lzloom._registry.sources import Given, Plugin, given
from lzloom._spec.files import read_file
from lzloom._spec.scope import stored
from lzloom._spec.tree import Node
from lzloom._system.paths import refuse_contents


class Registry:
    """The built-in and installed components and the named pipelines, plus those given here.

    `plugins` are paths of Python files or packages, modules, or component classes. `files` are
    paths of registry files; a later one may use and replace the names of an earlier one.
    `option_files` are paths of files that the decoders of stored data may ask for by hash. A
    registry never changes, and threads may share it. A pickle carries the contents of its files.
    """

    def __init__(
        self,
        *,
        plugins: Iterable[Plugin] = (),
        files: Iterable[str | os.PathLike[str]] = (),
        option_files: Iterable[str | os.PathLike[str]] = (),
    ) -> None:
        read = [read_registry(path, str(path)) for path in _several(files)]
        read += supplying(read_file(Node(os.fspath(path)), {}) for path in _several(option_files))
        self._resolver = Resolver([given(plugin) for plugin in _several(plugins)], read)

    def pipeline(self, spec: Spec) -> Pipeline:
        """The pipeline of a spec, which every function takes in place of the spec."""
        return self._resolver.pipeline(spec)

    def __reduce__(self) -> Any:
        return _registry_of, (pickle.dumps((self._resolver.plugins, self._resolver.files)),)


def resolver(registry: Registry) -> Resolver:
    """What is behind the public class."""
    return registry._resolver  # noqa: SLF001


def registry_with(plugins: Iterable[Given], files: Iterable[RegistryFile]) -> Registry:
    """A registry of plugins and files that have been read already."""
    registry = Registry.__new__(Registry)
    registry._resolver = Resolver(plugins, files)  # noqa: SLF001
    return registry


def with_files(registry: Registry, files: Iterable[File]) -> Registry:
    """The same registry, which also supplies these files to the decoders that ask for them."""
    if not (more := supplying(files)):
        return registry
    supplied = Registry.__new__(Registry)
    supplied._resolver = resolver(registry).with_files(more)  # noqa: SLF001
    return supplied


def _several(items: Any) -> Iterable[Any]:
    several = [items] if isinstance(items, str | bytes | os.PathLike) else list(items)
    for item in several:
        refuse_contents(item)
    return [os.fsdecode(item) if isinstance(item, bytes) else item for item in several]


_standard = functools.cache(Registry)


def or_standard(registry: Registry | None) -> Registry:
    """The given registry, or the one of built-in and installed parts, made on first use."""
    return registry or _standard()


@functools.lru_cache(16)
def _registry_of(recipe: bytes) -> Registry:
    plugins, files = pickle.loads(recipe)
    return registry_with(plugins, files) if plugins or files else _standard()


def _pipeline_of(spec: str, owners: dict[str, str], recipe: bytes) -> Pipeline:
    return _unpickled(spec, tuple(owners.items()), recipe)


@functools.lru_cache(256)
def _unpickled(spec: str, owners: tuple[tuple[str, str], ...], recipe: bytes) -> Pipeline:
    registry = _registry_of(recipe)
    resolver(registry).components.require(dict(owners), "the pipeline")
    with stored([name for name, owner in owners if owner != BUILT_IN]):
        return resolver(registry).resolve(spec)


def plugins_used(pipeline: Pipeline) -> tuple[Given, ...]:
    """The given plugins that a pipeline uses."""
    return tuple(
        dict.fromkeys(entry.given for entry in resolved(pipeline).listed.values() if entry.given)
    )


def _reduce_pipeline(pipeline: Pipeline) -> Any:
    """The canonical spec, with the given plugins and the files that it uses."""
    owners = {name: entry.owner for name, entry in resolved(pipeline).listed.items()}
    recipe = pickle.dumps((plugins_used(pipeline), supplying(files_used(pipeline))))
    return _pipeline_of, (str(pipeline), owners, recipe)


copyreg.pickle(Pipeline, _reduce_pipeline)
