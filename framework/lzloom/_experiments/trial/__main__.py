"""The process of a case. It reads its order from standard input, and answers in lines of JSON."""

from __future__ import annotations

import functools
import gc
import hashlib
import logging
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from typing import Any

import attrs

from lzloom._experiments.trial.channel import Channel
from lzloom._experiments.trial.commands import run_command
from lzloom._experiments.trial.failures import Failure, too_much_memory
from lzloom._experiments.trial.functions import function_task
from lzloom._experiments.trial.passes import Measured, Pass
from lzloom._system.errors import Error

_WARM_UP_BYTES = 1 << 14


def _measure(trial: Pass) -> dict[str, Any]:
    order = trial.order
    with open(trial.path, "rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != order.input_sha256:
            raise Failure("unavailable", "the input changed during the run")
    if order.compress:
        return _outcome(trial, run_command(trial))
    if order.functions:
        outcome = _warmed_up(function_task(order.functions), trial)
        return outcome | {"command": order.functions[0].version()}
    from lzloom._experiments.trial import tasks  # noqa: PLC0415 - only a pipeline needs numpy

    subject = tasks.subject_of(trial)
    outcome = _warmed_up(functools.partial(tasks.task_for(order), subject), trial)
    return outcome | {"parts": tasks.parts_of(subject, trial)}


def _warmed_up(task: Callable[[Pass], Measured], trial: Pass) -> dict[str, Any]:
    channel, start = trial.channel, os.path.join(trial.scratch, "start")
    with open(trial.path, "rb") as file, open(start, "wb") as sample:
        sample.write(file.read(_WARM_UP_BYTES))
    channel.tell(clock=True)
    task(attrs.evolve(trial, path=start, is_warm_up=True))
    trial.refuse_compiling()
    gc.collect()
    gc.freeze()
    channel.tell(clock=True, reset=True)
    measured = task(trial)
    trial.refuse_compiling()
    logging.getLogger("lzloom").removeHandler(channel)  # the limits no longer apply
    channel.tell(clock=False)
    return _outcome(trial, measured)


def _outcome(trial: Pass, measured: Measured) -> dict[str, Any]:
    (figures, meters), limits = measured, trial.order.limits
    peak = max(meter.peak_memory for meter in meters.values())
    if limits.memory_limit and not trial.channel.has_compiled and peak > limits.memory_limit:
        raise too_much_memory(limits)
    verdicts = {meter.is_noisy for meter in meters.values()} - {None}
    outcome: dict[str, Any] = {"status": "ok", "noisy": any(verdicts) if verdicts else None}
    for prefix, meter in meters.items():
        outcome |= {prefix + name: value for name, value in meter.figures().items()}
    return outcome | figures


def main() -> None:
    """Measure one case."""
    channel = Channel()
    order, path, scratch, is_last = pickle.load(sys.stdin.buffer)
    channel.listen(scratch)
    trial = Pass(order=order, path=path, scratch=scratch, channel=channel, is_last=is_last)
    logger = logging.getLogger("lzloom")
    logger.addHandler(channel)
    logger.setLevel(logging.DEBUG)
    try:
        outcome = _measure(trial)
    except Failure as failure:
        outcome = failure.outcome
    except MemoryError:
        outcome = {"status": "memory", "reason": "it ran out of memory"}
    except Error as error:
        outcome = {"status": "error", "reason": str(error)}
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{os.path.basename(frame.filename)}:{frame.lineno}"
        outcome = {"status": "error", "reason": f"{type(error).__name__}: {error} (at {place})"}
    channel.tell(**outcome)
    os._exit(0)


if __name__ == "__main__":
    main()
