"""Lempel-Ziv compression from interchangeable parts.

Plugins are written against `lzloom.plugin` and tested with `lzloom.testing`. Every other module of
this package is private.
"""

import importlib as _importlib
import typing as _typing

from lzloom._system import forks as _forks  # noqa: F401 - it must see every later import
from lzloom._system.errors import (
    CorruptError,
    Error,
    LimitError,
    PluginError,
    PluginWarning,
    RangeError,
    SpecError,
)

__version__ = "0.2.0"

__all__ = [
    "Codec",
    "CorruptError",
    "Error",
    "Explanation",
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
    "decompress_into",
    "explain",
    "extract",
    "factorize",
    "figures",
    "generate",
    "load_index",
    "measure",
    "open",
    "run",
    "train",
    "tune",
]

if _typing.TYPE_CHECKING:
    from lzloom._api.accounts.explanation import Explanation
    from lzloom._api.functions import compress, decompress, decompress_into, factorize, generate
    from lzloom._experiments.report.figures import figures
    from lzloom._experiments.running import run
    from lzloom._files import extract, open
    from lzloom._fitting.explaining import explain
    from lzloom._fitting.training import train
    from lzloom._fitting.tuning import tune
    from lzloom._indexing.measures import measure
    from lzloom._indexing.text_index import TextIndex, build_index, load_index
    from lzloom._pipeline.phrases import Phrases
    from lzloom._pipeline.pipeline import Pipeline
    from lzloom._records.codec import Codec
    from lzloom._registry.registry import Registry
else:
    # Each is imported on first use, so that the command can answer `--help` without numpy.
    _HOMES = {
        "_api.accounts.explanation": ("Explanation",),
        "_api.functions": ("compress", "decompress", "decompress_into", "factorize", "generate"),
        "_experiments.report.figures": ("figures",),
        "_experiments.running": ("run",),
        "_files": ("extract", "open"),
        "_fitting.explaining": ("explain",),
        "_fitting.tuning": ("tune",),
        "_fitting.training": ("train",),
        "_indexing.text_index": ("TextIndex", "build_index", "load_index"),
        "_indexing.measures": ("measure",),
        "_pipeline.phrases": ("Phrases",),
        "_pipeline.pipeline": ("Pipeline",),
        "_records.codec": ("Codec",),
        "_registry.registry": ("Registry",),
    }

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_importlib.import_module(f"lzloom.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'lzloom' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
