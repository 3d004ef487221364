"""Measures a codec that is a pair of functions from bytes to bytes."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lzloom._experiments.callables import Function
from lzloom._experiments.trial.failures import Failure, check_round_trip, check_same
from lzloom._experiments.trial.passes import Measured, Pass
from lzloom._system.errors import PluginError

Convert = Callable[[bytes], Any]


def function_task(functions: tuple[Function, ...]) -> Callable[[Pass], Measured]:
    """The task for a function, and for its inverse if there is one."""
    try:
        forward, *back = (functools.partial(f.load(), **f.options) for f in functions)
    except PluginError as error:
        raise Failure("unavailable", str(error)) from None

    def task(trial: Pass) -> Measured:
        if trial.order.settings.task == "factorize":
            return _timed_only(trial, forward)
        way = in_memory if trial.order.settings.in_memory else _between_files
        return way(trial, forward, back[0] if back else None)

    return task


def in_memory(
    trial: Pass, compress: Convert, decompress: Convert | None, keep_as: str | None = None
) -> Measured:
    """The input is in memory beforehand. The compressed bytes are left in the file `keep_as`."""
    coding, decoding, text = trial.meter(), trial.meter(), Path(trial.path).read_bytes()
    for number in trial.rounds():
        coded = bytes(_as_bytes(coding.repeated(compress, text), "compress"))
        if decompress:
            check_same(text, _as_bytes(decoding.repeated(decompress, coded), "decompress"))
        if keep_as and not number:
            Path(keep_as).write_bytes(coded)
        size = len(coded)
        del coded
    figures = {"compressed_bytes": size, "verified": bool(decompress)}
    return figures, {"": coding} | ({"decode_": decoding} if decompress else {})


def _between_files(trial: Pass, compress: Convert, decompress: Convert | None) -> Measured:
    """Reading and writing count, as they do for a pipeline and for a command."""
    coded, restored = (os.path.join(trial.scratch, name) for name in ("coded", "restored"))
    steps = {"": (compress, "compress", trial.path, coded)}
    steps |= {"decode_": (decompress, "decompress", coded, restored)} if decompress else {}
    meters = {prefix: trial.meter() for prefix in steps}

    def convert(function: Convert, role: str, source: Any, target: Any) -> None:
        target.write(_as_bytes(function(source.read()), role))

    for _ in trial.rounds():
        for prefix, (function, role, old, new) in steps.items():
            for _ in meters[prefix].round():
                with open(old, "rb") as source, open(new, "wb") as target:
                    meters[prefix].time(convert, function, role, source, target)
        if decompress:
            check_round_trip(trial.path, restored)
    return {"compressed_bytes": os.path.getsize(coded), "verified": bool(decompress)}, meters


def _timed_only(trial: Pass, function: Convert) -> Measured:
    meter, text = trial.meter(), Path(trial.path).read_bytes()
    for _ in trial.rounds():
        meter.repeated(function, text)
    return {}, {"": meter}


def _as_bytes(result: Any, role: str) -> bytes | memoryview:
    if isinstance(result, bytes):
        return result
    try:
        view = memoryview(result)
    except TypeError:
        raise Failure("error", f"{role} returned {type(result).__name__}, not bytes") from None
    return view.cast("B") if view.c_contiguous and view.nbytes else view.tobytes()
