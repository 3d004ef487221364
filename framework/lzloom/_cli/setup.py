"""The options before the command, and the registry that they make."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import lzloom

if TYPE_CHECKING:
    from lzloom._registry.registry import Registry


class Setup:
    """What `--plugin` and `--registry` name."""

    def __init__(self, plugins: tuple[str, ...], files: tuple[str, ...]) -> None:
        self.plugins, self.files = plugins, files

    @functools.cached_property
    def registry(self) -> Registry:
        """Made on first use, so that help needs none."""
        return lzloom.Registry(plugins=self.plugins, files=self.files)
