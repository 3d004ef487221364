"""Outside functions, which an experiment names as `module:function`."""

from __future__ import annotations

import contextlib
import functools
import importlib
import importlib.metadata
import platform
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import attrs

from lzloom._registry.packages import import_package
from lzloom._registry.sources import LooseFile, LoosePackage
from lzloom._spec.tree import suggest
from lzloom._system.errors import PluginError


@attrs.frozen
class Function:
    """In a form that can travel to another process."""

    module: str
    name: str
    options: dict[str, Any]
    source: LooseFile | LoosePackage | None
    """Of a module that lies beside the experiment."""

    def load(self) -> Callable[..., Any]:
        """Import it. Raises `PluginError`."""
        found: Any = self._imported()
        for step in self.name.split("."):
            if not hasattr(found, step):
                advice = suggest(step, [name for name in dir(found) if not name.startswith("_")])
                raise PluginError(f"{self.module} has no function {self.name!r}.{advice}")
            found = getattr(found, step)
        if not callable(found):
            raise PluginError(f"{self.module}:{self.name} is not a function")
        return found

    def version(self) -> str | None:
        """The name and the version of its distribution, or else what the module says."""
        if self.source is None and (installed := _distribution_of(self.module)):
            return installed
        own = getattr(self._imported(), "__version__", None)
        return f"{self.module} {own}" if isinstance(own, str) else None

    def _imported(self) -> ModuleType:
        try:
            with contextlib.redirect_stdout(sys.stderr):
                if isinstance(self.source, LoosePackage):
                    first = import_package(*self.source[1:])[0]
                    steps = [first.__name__.partition(".")[0], *self.module.split(".")[1:]]
                    return importlib.import_module(".".join(steps))
                loaded = self.source.load() if self.source else importlib.import_module(self.module)
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, ImportError) else f"{type(error).__name__}: {error}"
            raise PluginError(f"cannot import {self.module}: {cause}") from None
        assert isinstance(loaded, ModuleType)
        return loaded


def _distribution_of(module: str) -> str | None:
    steps = module.split(".")
    if steps[0] in sys.stdlib_module_names:
        return f"Python {platform.python_version()}"
    namesakes = [".".join(steps[:count]) for count in range(len(steps), 0, -1)]
    return _first_installed(namesakes) or _first_installed(_providers(steps[0]))


def _first_installed(names: list[str]) -> str | None:
    for name in names:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            return f"{name} {importlib.metadata.version(name)}"
    return None


@functools.cache
def _providers(package: str) -> list[str]:
    """This reads the list of files of everything that is installed."""
    return sorted(filter(None, importlib.metadata.packages_distributions().get(package, ())))
