"""Starts the process of a case, holds it to its limits, and turns any ending into an outcome."""

from __future__ import annotations

import contextlib
import datetime
import json
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from typing import IO, Any

from lzloom._experiments.trial.failures import describe_end, too_much_memory
from lzloom._experiments.trial.machine import machine, version_from, versions
from lzloom._experiments.trial.order import Limits, Order
from lzloom._experiments.trial.passes import COMPILED
from lzloom._experiments.trial.tuning import environment_for
from lzloom._system.process_memory import resident_memory
from lzloom._system.processes import kill_group, start_group

_POLL_SECONDS = 0.01
_IDLE_SECONDS = 0.25  # between two looks at a case without limits
_ATTEMPTS = 3  # the last one counts even if it had to compile
_COMPILER_BYTES = 1 << 30
_REPEATS_GRACE = 3
_GRACE_SECONDS = 120  # beyond the timeout, for starting and for compiling one kernel


class Supervisor:
    """Of a case on the input at `path`. Outside commands run in `folder`.

    The case is ended as soon as it is no longer wanted.
    """

    def __init__(self, order: Order, path: str, folder: str, is_wanted: Callable[[], bool]) -> None:
        self._order, self._path, self._folder, self._is_wanted = order, path, folder, is_wanted
        self._started = datetime.datetime.now(datetime.UTC).isoformat()
        self._versions = versions()
        self._resources, self._attempts = contextlib.ExitStack(), 0
        self._process: _Process | None = None
        self.held_memory = 0
        """What it holds while it waits for its next turn."""

    def turn(self) -> dict[str, Any] | None:
        """Measure one round. Returns the outcome if that was the last, or if the case failed."""
        while True:
            if self._process:
                self._process.go_on()
            else:
                self._process = self._start()
            event = self._process.watch(self._order.limits, self._is_wanted)
            if "waiting" in event:
                self.held_memory = event["waiting"]
                return None
            self.close()
            if event["status"] != COMPILED:
                return self._with_facts(event)

    def close(self) -> None:
        """End its process, and remove its files."""
        self._process = None
        self._resources.close()

    def _start(self) -> _Process:
        self._attempts += 1
        folder = tempfile.TemporaryDirectory(prefix="lzloom-", ignore_cleanup_errors=True)
        scratch = self._resources.enter_context(folder)
        log = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115 - see close()
        child = start_group(
            [sys.executable, "-P", "-m", "lzloom._experiments.trial"],
            bufsize=0,
            stdout=subprocess.PIPE,
            stderr=log,
            cwd=self._folder,
            env=environment_for(self._order),
        )
        self._resources.callback(kill_group, child)
        assert child.stdin
        with contextlib.suppress(BrokenPipeError), open(os.dup(child.stdin.fileno()), "wb") as to:
            pickle.dump((self._order, self._path, scratch, self._attempts == _ATTEMPTS), to)
        return _Process(child, log)

    def _with_facts(self, outcome: dict[str, Any]) -> dict[str, Any]:
        command, asked = outcome.pop("command", None), self._order.version
        if asked is not None:
            command = asked if isinstance(asked, str) else version_from(asked)
        used = self._versions | ({"command": command} if command else {})
        return outcome | {"started": self._started, "versions": used, "machine": machine()}


class _Process:
    """It says when its clock runs: not while it starts, compiles, waits, or repeats a call."""

    def __init__(self, child: subprocess.Popen[bytes], log: IO[bytes]) -> None:
        self._child, self._log = child, log
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._spent, self._has_compiled = 0.0, False
        threading.Thread(target=_forward, args=(child.stdout, self._events), daemon=True).start()

    def go_on(self) -> None:
        """Give it a turn."""
        assert self._child.stdin
        with contextlib.suppress(OSError):  # it has died, which `watch` will tell
            self._child.stdin.write(b".")

    def watch(self, limits: Limits, is_wanted: Callable[[], bool]) -> dict[str, Any]:
        """Until it waits for its next turn, or has an outcome."""
        is_running, since, grace = False, time.monotonic(), _GRACE_SECONDS
        watched = self._child.pid
        while is_wanted():
            event = self._next(_IDLE_SECONDS if limits == Limits() else _POLL_SECONDS)
            if "status" in event:
                return event
            now = time.monotonic()
            if "clock" in event:
                spent = self._spent + is_running * (now - since)
                self._spent = 0.0 if event.get("reset") else spent
                is_running, since, grace = event["clock"], now, _GRACE_SECONDS
                if "grace" in event:  # repeats overrun their least time
                    grace = _REPEATS_GRACE * event["grace"]
            self._has_compiled |= event.get("compiling", False)
            watched = event.get("watch", watched)
            used = self._spent + now - since if is_running else now - since - grace
            if limits.timeout and used > limits.timeout:
                return {"status": "timeout", "reason": f"it took more than {limits.timeout:g} s"}
            if "waiting" in event:
                return event
            allowed = (limits.memory_limit or 0) + self._has_compiled * _COMPILER_BYTES
            if limits.memory_limit and is_running and resident_memory(watched) > allowed:
                return too_much_memory(limits).outcome
        return {"status": "unavailable", "reason": "it was given up"}

    def _next(self, patience: float) -> dict[str, Any]:
        try:
            event = self._events.get(timeout=patience)
        except queue.Empty:
            event = {} if self._child.poll() is None else _last_word(self._events)
        if event is not None:
            return event
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        self._child.kill()
        end = describe_end(self._child.wait(), self._log)
        return {"status": "crash", "reason": f"its process {end}"}


def _last_word(events: queue.SimpleQueue[Any]) -> Any:
    """The child has ended, though something that it started may hold the pipe open."""
    try:
        return events.get(timeout=1)
    except queue.Empty:
        return None


def _forward(pipe: IO[bytes], events: queue.SimpleQueue[Any]) -> None:
    with pipe, open(pipe.fileno(), "rb", closefd=False) as lines, contextlib.suppress(ValueError):
        for line in lines:
            events.put(json.loads(line))
    events.put(None)
