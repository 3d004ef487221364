"""The line between the process of a case and its supervisor."""

from __future__ import annotations

import json
import logging
import os
import shutil
import threading
from typing import Any

from lzloom._system.process_memory import held_memory
from lzloom._system.processes import kill_own_group


class Channel(logging.Handler):
    """Events go out as lines of JSON. Each byte that comes in is a turn, and their end is ours.

    As a handler, it stops the clock while a kernel is compiled.
    """

    def __init__(self) -> None:
        super().__init__()
        self._file = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)  # what a plugin prints must not get in here
        self._turns = threading.Semaphore(0)
        self.has_compiled = False

    def listen(self, scratch: str) -> None:
        """Take over standard input. When it ends, so do the process and its folder."""
        lifeline = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._receive, args=(lifeline, scratch), daemon=True).start()

    def tell(self, **event: Any) -> None:
        """Send an event."""
        self._file.write(json.dumps(event, default=lambda number: number.item()) + "\n")
        self._file.flush()

    def await_turn(self) -> None:
        """Let the other cases have a round."""
        self.tell(clock=False, waiting=held_memory())
        self._turns.acquire()
        self.tell(clock=True)

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith(("compiling", "compiled")):
            self.has_compiled = True
            self.tell(compiling=True, clock=record.msg.startswith("compiled"))

    def _receive(self, lifeline: int, scratch: str) -> None:
        while os.read(lifeline, 1):
            self._turns.release()
        shutil.rmtree(scratch, ignore_errors=True)
        kill_own_group()
