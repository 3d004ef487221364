"""Reads an experiment file."""

from __future__ import annotations

import collections
import functools
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import attrs

from lzloom._experiments.plan.cases import Case
from lzloom._experiments.plan.commands import read_command
from lzloom._experiments.plan.inputs import Input, read_inputs
from lzloom._experiments.plan.subjects import Subject, read_pipeline
from lzloom._experiments.plan.values import seconds_in, size_in, value_in
from lzloom._experiments.plan.variables import MAX_CASES, Choice, Matrix, agree
from lzloom._experiments.report.keys import read_views
from lzloom._experiments.report.views import Views
from lzloom._experiments.trial.order import Limits, Settings
from lzloom._model.job import MAX_THREADS
from lzloom._registry.files import read_registry, registry_in
from lzloom._registry.registry import Registry, registry_with, resolver
from lzloom._registry.sources import given
from lzloom._spec.shapes import mapping, several, text
from lzloom._spec.text import read_text
from lzloom._spec.tree import Node, from_yaml
from lzloom._system.errors import PluginError, PluginWarning

_SETTINGS = ("repeat", "min_time", "in_memory", "threads", "store", "queries")
_KEYS = (
    *("inputs", "prefix", "pipelines", "indexes", "commands", "matrix", "task", *_SETTINGS),
    *("timeout", "memory_limit", "registry", "plugins", "report"),
)
_TASKS_OF = {  # keys that not every task takes
    "commands": ("compress", "factorize"),
    "in_memory": ("compress",),
    "indexes": ("query",),
    "queries": ("query",),
    "store": ("compress",),
    "threads": ("compress",),
}
_NOTHING = Node(None)

Item = TypeVar("Item", Input, Subject)


@attrs.frozen
class Experiment:
    """A file that has passed every check."""

    cases: list[Case]
    registry: Registry
    folder: Path
    views: Views


def read_experiment(
    path: str | os.PathLike[str],
    base: Registry,
    inputs: Sequence[str | os.PathLike[str]] = (),
    is_remote: bool = False,
) -> Experiment:
    """`inputs` replace those of the file. Raises `SpecError`, with file and line."""
    root, folder = from_yaml(read_text(path), os.fspath(path)), Path(path).parent
    file = mapping(root, _KEYS)
    task = _task(file)
    registry, matrix = _registry(file, folder, base), Matrix(file.get("matrix", _NOTHING))
    subjects = _subjects(file, task, matrix, registry, folder, is_remote)
    texts = _inputs(file, folder, inputs, matrix, registry)
    if not subjects or not texts:
        raise root.error(f"the experiment needs some {'inputs' if subjects else 'pipelines'!r}")
    varied = {k: node for k, node in file.items() if k in _SETTINGS}
    settings = [
        (c, _settings(task, node)) for c, node in matrix.expand(root._replace(value=varied))
    ]
    matrix.check_all_used()
    programs = [subject.label for _, subject in subjects if subject.compress]
    if programs and any(setting.in_memory for _, setting in settings):
        raise file["in_memory"].error(
            f"the program {programs[0]!r} cannot work in memory: name a function instead"
        )
    limits = Limits(
        timeout=seconds_in(file["timeout"]) if "timeout" in file else None,
        memory_limit=size_in(file["memory_limit"]) if "memory_limit" in file else None,
    )
    if len(texts) * len(subjects) * len(settings) > MAX_CASES:
        raise root.error(f"the experiment has more than the limit of {MAX_CASES:,} cases")
    cases = _cases(texts, subjects, settings, limits)
    labels = [(case.subject.label, case.variables) for case in cases]
    views = read_views(file.get("report", _NOTHING), task, matrix.names, Path(path).stem, labels)
    return Experiment(cases, registry, folder, views)


def _task(file: dict[str, Node]) -> str:
    tasks = ("compress", "factorize", "query")
    task = value_in(file["task"], "choice", choices=tasks) if "task" in file else tasks[0]
    for key, fitting in _TASKS_OF.items():
        if key in file and task not in fitting:
            names = " or ".join(map(repr, fitting))
            raise file[key].error(f"{key!r} applies only to the task {names}")
    return task


def _registry(file: dict[str, Node], folder: Path, base: Registry) -> Registry:
    plugins = list(resolver(base).plugins)
    for node in several(file.get("plugins", _NOTHING)):
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always", PluginWarning)
            try:
                plugins.append(given(folder / text(node)))
                registry_with(plugins, ())
            except PluginError as error:
                raise node.error(str(error)) from None
        for warning in warned:
            if f"plugin {plugins[-1].owner} was not" in str(warning.message):
                raise node.error(str(warning.message))
    files = list(resolver(base).files)
    for node in several(file.get("registry", _NOTHING)):
        if isinstance(node.value, dict):
            files.append(registry_in(node))
        elif os.path.exists(path := folder / text(node)):
            files.append(read_registry(path, str(path)))
        else:
            raise node.error(f"there is no file {path}")
    return registry_with(plugins, files) if "plugins" in file or "registry" in file else base


def _subjects(
    file: dict[str, Node],
    task: str,
    matrix: Matrix,
    registry: Registry,
    folder: Path,
    is_remote: bool,
) -> list[tuple[Choice, Subject]]:
    def on_index(node: Node) -> list[Subject]:
        pipeline, *index = several(node)
        return [read_pipeline(pipeline, index[0] if index else None, task, registry)]

    indexes = [[index] for index in several(file.get("indexes", _NOTHING))] or [[]]
    pipelines = several(file.get("pipelines", _NOTHING))
    pairs = [node._replace(value=[node, *index]) for node in pipelines for index in indexes]
    commands = file.get("commands", _NOTHING)
    if commands.value and not isinstance(commands.value, list):
        raise commands.error("expected a list, as in '- {compress: [gzip], decompress: [gunzip]}'")
    found = [item for node in pairs for item in _expanded(node, matrix, on_index)]
    for node in several(commands):
        found += _expanded(
            node, matrix, lambda entry: [read_command(entry, task, folder, is_remote)]
        )
    return _keyed_apart(_distinct(found))


def _keyed_apart(subjects: list[tuple[Choice, Subject]]) -> list[tuple[Choice, Subject]]:
    """An open option shares the key of its former default, unless the two are being compared."""
    forms = collections.defaultdict(set)
    for _, subject in subjects:
        forms[subject.keyed].add(subject.keyed_apart)
    return [
        (choice, attrs.evolve(s, keyed=s.keyed_apart) if len(forms[s.keyed]) > 1 else s)
        for choice, s in subjects
    ]


def _inputs(
    file: dict[str, Node],
    folder: Path,
    replacements: Sequence[str | os.PathLike[str]],
    matrix: Matrix,
    registry: Registry,
) -> list[tuple[Choice, Input]]:
    def read(pair: Node, where: Path) -> list[Input]:
        node, prefix = several(pair)
        return read_inputs(node, where, None if prefix.value is None else size_in(prefix), registry)

    nodes, prefix = several(file.get("inputs", _NOTHING)), file.get("prefix", _NOTHING)
    if replacements:
        for node in nodes:  # their variables count as used
            list(matrix.expand(node))
        nodes, folder = [Node(os.fspath(p).replace("$", "$$")) for p in replacements], Path()
    pairs = [node._replace(value=[node, prefix]) for node in nodes]
    from_here = functools.partial(read, where=folder)
    return _distinct([item for pair in pairs for item in _expanded(pair, matrix, from_here)])


def _expanded(
    node: Node, matrix: Matrix, read: Callable[[Node], list[Item]]
) -> list[tuple[Node, Choice, Item]]:
    """Items that share a label get the values in which they differ added to it."""
    found = [(choice, item) for choice, filled in matrix.expand(node) for item in read(filled)]
    seen = collections.defaultdict(set)
    for choice, item in found:
        for name, value in choice.items():
            seen[item.label, name].add(value)

    def labelled(choice: Choice, item: Item) -> Item:
        values = [f"{n}={value}" for n, value in choice.items() if len(seen[item.label, n]) > 1]
        return attrs.evolve(item, label=f"{item.label} ({', '.join(values)})") if values else item

    return [(node, choice, labelled(choice, item)) for choice, item in found]


def _distinct(found: list[tuple[Node, Choice, Item]]) -> list[tuple[Choice, Item]]:
    by_label: dict[str, tuple[Choice, Item]] = {}
    for node, choice, item in found:
        if by_label.setdefault(item.label, (choice, item))[1] != item:
            raise node.error(f"the label {item.label!r} is given twice")
    return list(by_label.values())


def _settings(task: str, node: Node) -> Settings:
    file = mapping(node)
    values: dict[str, Any] = {}
    if task == "query":
        values = {"query_length": 100, "query_count": 100, "query_seed": 0}
    rules: dict[str, tuple[str, int | None, int | None]] = {
        "repeat": ("int", 1, 1000),
        "threads": ("int", 1, MAX_THREADS),
        "store": ("bool", None, None),
        "in_memory": ("bool", None, None),
        "query_length": ("size", 1, None),
        "query_count": ("int", 1, 1_000_000),
        "query_seed": ("int", 0, None),
    }
    queries = mapping(file.get("queries", _NOTHING), ("length", "count", "seed"))
    written = file | {f"query_{key}": value for key, value in queries.items()}
    for key, (type, minimum, maximum) in rules.items():
        if key in written:
            values[key] = value_in(written[key], type, minimum=minimum, maximum=maximum)
    if "min_time" in file:
        values["min_time"] = float(seconds_in(file["min_time"], may_be_zero=True))
    return Settings(task=task, **values)


def _cases(
    texts: list[tuple[Choice, Input]],
    subjects: list[tuple[Choice, Subject]],
    settings: list[tuple[Choice, Settings]],
    limits: Limits,
) -> list[Case]:
    """A variable has one value in each case."""
    cases = []
    for of_input, input in texts:
        size, sha256 = input.fingerprint()
        shared = functools.partial(Case, input=input, input_bytes=size, input_sha256=sha256)
        for of_subject, subject in subjects:
            for of_settings, setting in settings:
                if agree(of_input, of_subject) and agree(of_input | of_subject, of_settings):
                    chosen = of_input | of_subject | of_settings
                    own = attrs.evolve(setting, width=input.width)
                    cases.append(
                        shared(subject=subject, settings=own, limits=limits, variables=chosen)
                    )
    return cases
