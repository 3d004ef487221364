"""The entries of `commands`: outside programs, and outside functions."""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import json
import os
import re
import shutil
from pathlib import Path
from typing import Any

import attrs

from lzloom._experiments.callables import Function
from lzloom._experiments.digests import files_digest, package_digest
from lzloom._experiments.plan.subjects import Subject
from lzloom._experiments.plan.values import spec_label
from lzloom._experiments.plan.variables import as_written
from lzloom._registry.sources import LooseFile, LoosePackage, given
from lzloom._spec.shapes import mapping, text
from lzloom._spec.tree import Node
from lzloom._system.errors import PluginError

_KEYS = ("label", "compress", "decompress", "options", "version")
_NAME = r"[^\W\d]\w*(?:\.[^\W\d]\w*)*"
_FUNCTION = re.compile(rf"(.+\.py|{_NAME}):({_NAME})")


def read_command(node: Node, task: str, folder: Path, is_remote: bool) -> Subject:
    """What a case that runs afar needs installed is not looked for here."""
    is_short = isinstance(node.value, list) or _names_function(node)
    entry = {"compress": node} if is_short else mapping(node, _KEYS)
    if "compress" not in entry:
        raise node.error("a command needs 'compress', as in 'compress: [gzip, -c]'")
    ways: dict[str, Node] = {key: entry[key] for key in ("compress", "decompress") if key in entry}
    if _names_function(ways["compress"]):
        if task == "factorize" and "decompress" in ways:
            raise ways["decompress"].error("'decompress' applies only to the task 'compress'")
        subject = _functions(ways, entry.get("options", Node(None)), folder, is_remote)
    else:
        subject = _programs(ways, None if is_remote else folder)
        if "options" in entry:
            raise entry["options"].error("only a function takes 'options'. Add them as arguments")
        if task != "compress":
            raise node.error(f"the task {task!r} takes functions, as in 'module:name', only")
    if "version" in entry:
        subject = attrs.evolve(subject, version=_version(entry["version"], folder, is_remote))
    return attrs.evolve(subject, label=text(entry["label"])) if "label" in entry else subject


def _programs(ways: dict[str, Node], folder: Path | None) -> Subject:
    if "decompress" in ways and _names_function(ways["decompress"]):
        raise ways["decompress"].error("expected a list of arguments, as 'compress' is one")
    lines = {key: _arguments(node) for key, node in ways.items()}
    label, sources = " ".join(lines["compress"]), {}
    for key, arguments in lines.items() if folder else ():
        assert folder
        arguments[0] = _program(ways[key], arguments[0], folder)
        files = [Path(arguments[0]), *(folder / argument for argument in arguments[1:])]
        readable = (f for f in files if os.path.isfile(f) and os.access(f, os.R_OK))
        sources[key] = files_digest(*readable)
    return Subject(
        label=label,
        spec="; ".join(map(as_written, ways.values())),
        compress=tuple(lines["compress"]),
        decompress=tuple(lines.get("decompress", ())),
        version=(lines["compress"][0], "--version"),
        sources=sources,
    )


def _program(node: Node, written: str, folder: Path) -> str:
    name = os.path.expanduser(written)
    program = shutil.which(os.path.abspath(folder / name) if os.sep in name else name)
    if program is None:
        raise node.error(f"there is no program {written!r} that can be run")
    return program


def _version(node: Node, folder: Path, is_remote: bool) -> str | tuple[str, ...]:
    """A command for it runs in a folder of its own, so the files that it names get whole paths."""
    if not isinstance(node.value, list):
        return "" if node.value is None else text(node)
    program, *rest = _arguments(node)
    if is_remote:
        return program, *rest
    whole = (os.path.abspath(folder / a) if os.path.isfile(folder / a) else a for a in rest)
    return _program(node, program, folder), *whole


def _arguments(node: Node) -> list[str]:
    if not isinstance(node.value, list) or not node.value:
        raise node.error(
            "expected a list of arguments, as in [gzip, -c], or a function, as in zlib:compress, "
            f"but found {node.describe()}. No shell is involved"
        )
    return [_argument(item) for item in node.value]


def _argument(node: Node) -> str:
    is_placeholder = as_written(node) in ("{input: null}", "{output: null}")  # left unquoted
    return as_written(node).replace(": null", "") if is_placeholder else text(node)


def _names_function(node: Node) -> bool:
    return isinstance(node.value, str) and bool(_FUNCTION.fullmatch(node.value))


def _functions(ways: dict[str, Node], options: Node, folder: Path, is_remote: bool) -> Subject:
    keywords = {name: _plain(value) for name, value in mapping(options).items()}
    functions, sources = [], {}
    for key, node in ways.items():
        if not _names_function(node):
            raise node.error("expected a function, as in zlib:decompress, as 'compress' is one")
        module, _, name = text(node).rpartition(":")
        try:
            source = _beside(module, folder)
            function = Function(module, name, keywords if key == "compress" else {}, source)
            if source or not is_remote:
                _check_call(function, options if function.options else node)
                sources[key] = source.digest() if source else _installed_digest(function)
        except PluginError as error:
            raise node.error(str(error)) from None
        functions.append(function)
    first, *back = map(text, ways.values())
    spec = f"{first} {json.dumps(keywords, sort_keys=True)}" if keywords else first
    return Subject(
        label=f"{first} ({spec_label(options)})" if keywords else first,
        spec="; ".join([spec, *back]),
        functions=tuple(functions),
        sources=sources,
    )


def _beside(module: str, folder: Path) -> LooseFile | LoosePackage | None:
    """As for a script, what lies in the folder comes before what is installed."""
    package = folder / module.partition(".")[0]
    path = folder / (module if module.endswith(".py") else f"{module.replace('.', '/')}.py")
    if not module.endswith(".py") and os.path.isfile(package / "__init__.py"):
        path = package
    elif not os.path.isfile(path):
        if module.endswith(".py"):
            raise PluginError(f"there is no file {path}")
        return None
    source = given(path)
    assert isinstance(source, LooseFile | LoosePackage)
    return source


def _check_call(function: Function, node: Node) -> None:
    loaded = function.load()
    try:
        signature = inspect.signature(loaded, follow_wrapped=False)
    except (ValueError, TypeError):  # many a compiled function does not tell
        return
    try:
        signature.bind(b"", **function.options)
    except TypeError as error:
        raise node.error(f"cannot call {function.name} with the data: {error}") from None


def _installed_digest(function: Function) -> str:
    facts = f"{function.version()} {package_digest(function.module)}"
    return hashlib.sha256(facts.encode()).hexdigest()


def _plain(node: Node) -> Any:
    """A value for a keyword argument: a number or a truth value if it reads as one."""
    if isinstance(node.value, list):
        return list(map(_plain, node.value))
    if isinstance(node.value, dict):
        return {name: _plain(value) for name, value in node.value.items()}
    if node.value is None or node.value.lower() in ("true", "false"):
        return node.value and node.value.lower() == "true"
    for number in (int, float) if any(map(str.isdigit, node.value)) else ():
        with contextlib.suppress(ValueError):
            return number(node.value)
    return node.value
