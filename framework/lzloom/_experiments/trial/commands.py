"""Measures an outside command, with no shell."""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence

from lzloom._experiments.trial.failures import Failure, check_round_trip, describe_end
from lzloom._experiments.trial.meter import Meter
from lzloom._experiments.trial.passes import Measured, Pass
from lzloom._system.processes import wait_for


def run_command(trial: Pass) -> Measured:
    """Compress, and verify the round trip if the command has a way back."""
    order, coding, decoding, tell = trial.order, trial.meter(), trial.meter(), trial.channel.tell
    names = ("input", "coded", "kept", "restored")
    source, coded, kept, restored = (os.path.join(trial.scratch, name) for name in names)
    for _ in trial.rounds():
        for _ in coding.round():
            _provide(trial.path, source, coding, tell)
            _run(order.compress, source, coded, coding, tell)
        size = os.path.getsize(coded)
        tell(clock=False)
        if order.decompress:
            os.replace(coded, kept)
            for _ in decoding.round():
                _provide(kept, coded, decoding, tell)
                _run(order.decompress, coded, restored, decoding, tell)
            tell(clock=False)
            check_round_trip(trial.path, restored)
    figures = {"compressed_bytes": size, "verified": bool(order.decompress)}
    return figures, {"": coding} | ({"decode_": decoding} if order.decompress else {})


def _provide(original: str, copy: str, meter: Meter, tell: Callable[..., None]) -> None:
    """A copy for each call, because some programs remove their input or work in it."""
    if not meter.is_repeating:
        tell(clock=False)
    shutil.copyfile(original, copy)


def _run(
    command: Sequence[str], source: str, target: str, meter: Meter, tell: Callable[..., None]
) -> None:
    """A file that no placeholder names is a standard stream."""
    reads, writes = (any(mark in part for part in command) for mark in ("{input}", "{output}"))
    arguments = [part.replace("{input}", source).replace("{output}", target) for part in command]
    with contextlib.suppress(FileNotFoundError):
        os.unlink(target)
    with (
        open(os.devnull if reads else source, "rb") as stdin,
        open(os.devnull if writes else target, "wb") as stdout,
        tempfile.TemporaryFile() as log,
    ):
        began = time.perf_counter()
        try:
            process = subprocess.Popen(arguments, stdin=stdin, stdout=stdout, stderr=log)
        except OSError as error:
            raise Failure("unavailable", f"cannot run {command[0]}: {error.strerror}") from None
        if not meter.is_repeating:
            tell(clock=True, watch=process.pid)
        ended, cpu_seconds, peak = wait_for(process)
        if not meter.is_repeating:
            tell(clock=False)
        name = os.path.basename(command[0])
        if process.returncode:
            raise Failure("crash", f"{name} {describe_end(process.returncode, log)}")
    if not os.path.isfile(target):
        raise Failure("error", f"{name} did not write the file that stands for {{output}}")
    meter.add(ended - began, cpu_seconds, peak)
