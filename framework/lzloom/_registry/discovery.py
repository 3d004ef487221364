"""Finds components through pluggy: in installed packages, loose files, modules and classes."""

from __future__ import annotations

import functools
import hashlib
import importlib.metadata
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import pluggy

from lzloom._errors import PluginError, PluginWarning
from lzloom._model.component import Component
from lzloom._model.options import options_of

BUILT_IN = "lzloom"  # the owner of the built-in components

Plugin: TypeAlias = str | os.PathLike[str] | ModuleType | type

hookimpl = pluggy.HookimplMarker("lzloom")


class _Hooks:
    @pluggy.HookspecMarker("lzloom")
    def lzloom_components(self) -> Any:
        """Return the plugin's component classes, or modules that define some."""


class Found(NamedTuple):
    """A component, and who brought it."""

    cls: type[Component]
    owner: str


def discover(plugins: Iterable[Plugin]) -> dict[str, Found]:
    """Every component by name. A plugin that fails is left out whole, with a warning."""
    found: dict[str, Found] = {}
    for owner, load in (*_installed(), *map(_given, plugins)):
        try:
            classes = _components(load())
        except (Exception, SystemExit) as error:
            message = f"the plugin {owner} was not loaded: {type(error).__name__}: {error}"
            warnings.warn(message, PluginWarning, stacklevel=3)
            continue
        for cls in classes:
            first = found.setdefault(cls.name, Found(cls, owner))
            if first.cls is not cls:
                raise PluginError(
                    f"two components are named {cls.name!r}: a {first.cls.kind} from "
                    f"{first.owner} and a {cls.kind} from {owner}. Rename or remove one"
                )
    return found


def _installed() -> Iterator[tuple[str, Callable[[], object]]]:
    points = importlib.metadata.entry_points(group="lzloom")
    owners = {point: point.dist.name if point.dist else point.name for point in points}
    for point in sorted(owners, key=lambda p: (owners[p] != BUILT_IN, owners[p], p.name)):
        yield owners[point], point.load


def _given(plugin: Plugin) -> tuple[str, Callable[[], object]]:
    if isinstance(plugin, ModuleType):
        return plugin.__name__, lambda: plugin
    if isinstance(plugin, type):
        return f"{plugin.__module__}.{plugin.__qualname__}", lambda: plugin
    path = Path(plugin)
    try:
        source = path.read_bytes()
    except OSError as error:
        raise PluginError(f"cannot read the plugin {path}: {error.strerror}") from None
    return str(path), lambda: _import_file(path.resolve(), source)


@functools.cache
def _import_file(path: Path, source: bytes) -> ModuleType:
    """Run each version of a file once. No `.pyc` is involved, which can miss a quick edit."""
    name = f"lzloom_plugin_{hashlib.sha256(source).hexdigest()[:16]}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _components(plugin: Any) -> list[type[Component]]:
    """Ask the plugin's hook. One without a hook offers the components that it defines."""
    manager = pluggy.PluginManager("lzloom")
    manager.add_hookspecs(_Hooks)
    if not hasattr(plugin, "lzloom_components"):
        itself = [plugin]
        plugin = SimpleNamespace(lzloom_components=hookimpl(lambda: itself))
    manager.register(plugin)
    manager.check_pending()
    offered = [item for result in manager.hook.lzloom_components() for item in result]
    classes = [_declared(cls) for item in offered for cls in _defined_in(item)]
    if not classes:
        raise PluginError("it offers no component: declare one with @component or @trie")
    for cls in classes:
        options_of(cls)
    return classes


def _defined_in(module: ModuleType | type) -> list[type]:
    if isinstance(module, type):
        return [module]
    classes = [value for value in vars(module).values() if isinstance(value, type)]
    own = [cls for cls in classes if f"{cls.__module__}.".startswith(f"{module.__name__}.")]
    return [cls for cls in own if "__lzloom_component__" in vars(cls)]


def _declared(cls: type) -> type[Component]:
    declared: type[Component] | None = vars(cls).get("__lzloom_component__")
    if declared is None:
        raise PluginError(f"{cls.__name__} is not declared with @component or @trie")
    return declared
