"""Lempel-Ziv compression from interchangeable parts.

Plugins are written against `lzloom.plugin`. Every other module of this package is private.
"""

from lzloom._api import compress, decompress, factorize, generate
from lzloom._errors import (
    CorruptError,
    Error,
    LimitError,
    PluginError,
    PluginWarning,
    RangeError,
    SpecError,
)
from lzloom._files import extract, open
from lzloom._indexing.text_index import TextIndex, build_index, load_index
from lzloom._measures import measure
from lzloom._pipeline.phrases import Phrases
from lzloom._pipeline.pipeline import Pipeline
from lzloom._registry.registry import Registry

__version__ = "0.1.0"

__all__ = [
    "CorruptError",
    "Error",
    "LimitError",
    "Phrases",
    "Pipeline",
    "PluginError",
    "PluginWarning",
    "RangeError",
    "Registry",
    "SpecError",
    "TextIndex",
    "build_index",
    "compress",
    "decompress",
    "extract",
    "factorize",
    "generate",
    "load_index",
    "measure",
    "open",
]
