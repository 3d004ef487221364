"""The built-in components: a folder for each kind, and a module for each component.

They are reached through specs. The modules here are not public.
"""

from __future__ import annotations

import importlib
import pkgutil

from lzloom.plugin import Component, hookimpl


@hookimpl
def lzloom_components() -> list[type[Component]]:
    """Every component that a module of this package declares."""
    found = []
    for info in pkgutil.walk_packages(__path__, f"{__name__}."):
        for value in vars(importlib.import_module(info.name)).values():
            is_component = isinstance(value, type) and issubclass(value, Component)
            if is_component and value.__module__ == info.name and "name" in vars(value):
                found.append(value)
    return found
