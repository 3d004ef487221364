"""Work on threads or a cluster, whose results come in order, with few pieces under way at once."""

from __future__ import annotations

import contextvars
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

from lzloom.plugin import Job

Piece = TypeVar("Piece")
Result = TypeVar("Result")


class OrderedWork(Generic[Piece, Result]):
    """With one thread, that is the caller's. The others end when this is dropped."""

    def __init__(self, job: Job, work: Callable[[Piece], Result]) -> None:
        self._threads, self._executor, self._work = job.threads, job.executor, work
        needs_pool = job.threads > 1 and not job.executor
        self._pool = ThreadPoolExecutor(job.threads, "lzloom") if needs_pool else None
        self._pending: deque[Future[Result]] = deque()

    def add(self, piece: Piece) -> Iterator[Result]:
        """Begin a piece, and yield the results that must leave to make room for it."""
        if self._executor:
            self._pending.append(self._executor.submit(self._work, piece))
        elif self._pool:
            context = contextvars.copy_context()
            self._pending.append(self._pool.submit(context.run, self._work, piece))
        else:
            yield self._work(piece)
        while len(self._pending) > self._threads:  # one waits, so that no thread does
            yield self._pending.popleft().result()

    def rest(self) -> Iterator[Result]:
        """Yield the remaining results."""
        while self._pending:
            yield self._pending.popleft().result()
        if self._pool:
            self._pool.shutdown()

    def map(self, pieces: Iterable[Piece]) -> Iterator[Result]:
        """Yield the result of each piece."""
        for piece in pieces:
            yield from self.add(piece)
        yield from self.rest()
