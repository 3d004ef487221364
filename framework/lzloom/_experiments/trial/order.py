"""What the process of a case is told."""

from __future__ import annotations

import attrs

from lzloom._experiments.callables import Function

MIN_TIME = 0.02
"""In seconds, where the experiment sets none."""


@attrs.frozen(kw_only=True)
class Settings:
    """How a case is measured."""

    task: str = "compress"
    repeat: int = 1
    min_time: float | None = None
    in_memory: bool = False
    threads: int = 1
    store: bool = True
    width: int = 1
    query_length: int | None = None
    query_count: int | None = None
    query_seed: int | None = None


@attrs.frozen(kw_only=True)
class Limits:
    """When a case is stopped."""

    timeout: float | None = None
    memory_limit: int | None = None


@attrs.frozen(kw_only=True)
class Order:
    """A case without its labels and its input's bytes."""

    settings: Settings
    limits: Limits
    input_sha256: str
    parts: bytes  # the registry and the pipeline, as a pickle that only the case's process loads
    index: str | None
    compress: tuple[str, ...]
    decompress: tuple[str, ...]
    functions: tuple[Function, ...]
    version: str | tuple[str, ...] | None
    tuning: dict[str, str]  # variables of the environment
