"""The built-in components: a folder for each kind, and a module for each component.

They are reached through specs. The modules here are not public.
"""

from __future__ import annotations

import importlib
import pkgutil
from types import ModuleType

from lzloom.plugin import hookimpl


@hookimpl
def lzloom_components() -> list[ModuleType]:
    """Every module of this package."""
    modules = pkgutil.walk_packages(__path__, f"{__name__}.")
    return [importlib.import_module(module.name) for module in modules]
