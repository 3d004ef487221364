"""What an experiment compares: pipelines, pipelines on an index, and outside commands."""

from __future__ import annotations

import os

import attrs

from lzloom._experiments.callables import Function
from lzloom._experiments.digests import package_digest
from lzloom._experiments.plan.keys import keyed_text
from lzloom._experiments.plan.values import spec_label
from lzloom._indexing.queries import pipeline_on
from lzloom._model.files import REFERENCE, File
from lzloom._model.indexes import Index
from lzloom._model.listing import BUILT_IN, Listed
from lzloom._pipeline.phrases import parser_of
from lzloom._pipeline.pipeline import Pipeline, resolved
from lzloom._registry.references import referring
from lzloom._registry.registry import Registry, resolver
from lzloom._registry.resolver import files_used
from lzloom._registry.sources import LooseFile, LoosePackage
from lzloom._spec.canonical import as_text, files_of, parts
from lzloom._spec.files import read_file
from lzloom._spec.shapes import mapping, text, unquoted
from lzloom._spec.tree import Node
from lzloom._system.errors import SpecError


@attrs.frozen(kw_only=True)
class Subject:
    """A pipeline, or else a program or a function."""

    label: str = attrs.field(eq=False)
    spec: str
    pipeline: Pipeline | None = None
    index: str | None = None
    keyed: tuple[str, str | None] | None = None
    """The spec and the index as the key of a result has them."""
    keyed_apart: tuple[str, str | None] | None = attrs.field(default=None, eq=False)
    """The same with open options left open, for a subject that would share another's key."""
    files: tuple[File, ...] = ()
    """Those in the options of the pipeline and the index."""
    compress: tuple[str, ...] = ()
    decompress: tuple[str, ...] = ()
    functions: tuple[Function, ...] = ()
    """One that compresses, and perhaps one that undoes it."""
    version: str | tuple[str, ...] | None = None
    """As text, or as a command that prints it. A function knows its own."""
    sources: dict[str, str] = attrs.field(factory=dict)
    """The SHA-256 of each plugin, program or function that it uses."""


def read_pipeline(node: Node, index: Node | None, task: str, registry: Registry) -> Subject:
    """An entry of `pipelines`, on an entry of `indexes` if there is one."""
    reference, node = _reference_in(node)
    label, spec = _labelled(node)
    if reference and "label" not in mapping(node):
        label = f"{label} with {os.path.basename(reference.path)}"
    keyed_index, open_index, files = None, None, {}
    try:
        if index is None:
            pipeline, index_spec = referring(spec, resolver(registry).builder, reference), None
        elif reference:
            raise node.error("a query on an index cannot use a reference")
        else:
            index_label, index = _labelled(index)
            component = resolver(registry).builder.of_kind(index, "index")
            assert isinstance(component, Index)
            pipeline, index_spec = pipeline_on(component, spec, registry), as_text(component)
            keyed_index = keyed_text(component, registry)
            open_index = keyed_text(component, registry, is_filled=False)
            files = files_of(parts(component))
            label = f"{label} on {index_label}"
        if task == "factorize":
            parser_of(pipeline)
    except SpecError as error:  # not every check knows the place
        raise (error if str(error).startswith(node.file) else node.error(str(error))) from None
    used = [entry for entry in resolved(pipeline).listed.values() if entry.owner != BUILT_IN]
    sources = {entry.name: _source_digest(entry) for entry in used}
    return Subject(
        label=label,
        spec=str(pipeline),
        pipeline=pipeline,
        index=index_spec,
        keyed=(keyed_text(pipeline, registry), keyed_index),
        keyed_apart=(keyed_text(pipeline, registry, is_filled=False), open_index),
        files=(*files_used(pipeline), *files.values()),
        sources=sources,
    )


def _reference_in(node: Node) -> tuple[File | None, Node]:
    """The file of an entry's `reference`, and the entry without it."""
    if not (isinstance(node.value, dict) and "spec" in node.value):
        return None, node
    entry = dict(mapping(node, ("label", "spec", REFERENCE)))
    path = entry.pop(REFERENCE, Node(None))
    return None if path.value is None else read_file(path, {}), node._replace(value=entry)


def _labelled(node: Node) -> tuple[str, Node]:
    if not (isinstance(node.value, dict) and {"label", "spec"} & node.value.keys()):
        return spec_label(unquoted(node)), unquoted(node)
    entry = mapping(node, ("label", "spec"))
    if "spec" not in entry:
        raise node.error("expected a 'spec' beside the 'label'")
    spec = unquoted(entry["spec"])
    return text(entry["label"]) if "label" in entry else spec_label(spec), spec


def _source_digest(entry: Listed) -> str:
    """Of loose sources, or of all the Python files in the component's package."""
    if isinstance(entry.given, LooseFile | LoosePackage):
        return entry.given.digest()
    return package_digest(entry.load().__module__)
