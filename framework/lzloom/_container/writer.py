"""Compresses a stream into one member, and stores the stretches that do not shrink.

The input is cut into windows, whatever pieces it came in. A run of the pipeline starts *on trial*:
its input and output are held back. It passes once it has saved enough to afford a bad window, and
from then on its output goes straight out, until a window grows. A run that has saved nothing is
replaced by its input. A pipeline that answers only at the end is on trial until then. One
with a stage such as `blocks` is never on trial: it stores by itself.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable
from typing import Any

from lzloom._buffers import cut
from lzloom._container.frames import FrameWriter
from lzloom._container.header import header_bytes
from lzloom._container.spool import Spool
from lzloom._model.batches import Batch
from lzloom._model.job import thread_count
from lzloom._pipeline.pipeline import Pipeline
from lzloom._pipeline.runs import Encoding
from lzloom._pipeline.stats import Stats

WINDOW = 1 << 20
_SAVING_THAT_PASSES = WINDOW // 4
_LONGEST_TRIAL = 3 * WINDOW


class Writer:
    """Feed it with `write`, then call `finish`, or `discard` to give up."""

    def __init__(
        self,
        write: Callable[[bytes], object],
        pipeline: Pipeline,
        *,
        store: bool = True,
        size: int | None = None,
        in_memory: bool = False,
        stats: Stats | None = None,
        phrases: Iterable[Batch] | None = None,
        threads: int = 1,
        executor: Any = None,
    ) -> None:
        """`size` is a hint. `in_memory` says that input and output stay in memory anyway.

        `phrases` are those of the whole input, if an index has found them.
        """
        self._frames = FrameWriter(write, header_bytes(pipeline), pipeline._page)
        self._pipeline, self._expected = pipeline, size
        store = store and pipeline._may_store
        self._store = store and not pipeline._stores_itself
        self._facts: dict[str, Any] = {"store": store, "threads": thread_count(threads)}
        self._facts["executor"] = executor
        self._stats = stats or Stats()
        self._phrases = phrases
        self._keeps_pace = phrases is None and pipeline._keeps_pace
        limit = None if in_memory or self._keeps_pace else WINDOW
        self._held_input, self._held_output = Spool(limit), Spool(limit)
        self._run: Encoding | None = None
        self._on_trial = False
        self._partial = bytearray()
        self._checksum = self._taken = 0

    @property
    def size(self) -> int:
        """The number of bytes given to `write`."""
        return self._taken + len(self._partial)

    @property
    def written(self) -> int:
        """The number of bytes that have gone out."""
        return self._frames.written

    def write(self, data: memoryview) -> None:
        """Add bytes. They must not change until the end."""
        if self._partial:
            missing = WINDOW - len(self._partial)
            self._partial += data[:missing]
            data = data[missing:]
            if len(self._partial) == WINDOW:
                window, self._partial = self._partial, bytearray()
                self._take(memoryview(window))
        for piece in cut(data, WINDOW):
            if len(piece) == WINDOW:
                self._take(piece)
            else:
                self._partial += piece

    def finish(self) -> None:
        """Write everything that is left."""
        if self._partial or not (self._taken or self._store):
            self._expected = self.size
            window, self._partial = self._partial, bytearray()
            self._take(memoryview(window))
        if self._run:
            self._end_run(self._run)
        self._frames.end_member(self._taken, self._checksum)

    def discard(self) -> None:
        """Let go of the run and of what it holds."""
        self._run = None
        self._held_input.close()
        self._held_output.close()

    def _take(self, window: memoryview) -> None:
        if self._run is None:
            left = None if self._expected is None else max(0, self._expected - self._taken)
            chain = self._pipeline._stages, self._pipeline._decoders
            self._run = Encoding(*chain, self._stats, self._phrases, size=left, **self._facts)
            self._on_trial = self._store
        self._checksum = zlib.crc32(window, self._checksum)
        self._taken += len(window)
        if not self._on_trial:
            coded = self._frames.add_coded(self._run.feed(window))
            if self._store and coded > len(window):
                self._end_run(self._run)
            return
        self._held_input.extend([window])
        self._held_output.extend(self._run.feed(window))
        if self._keeps_pace and len(window) == WINDOW:
            saved = self._held_input.size - self._held_output.size
            if saved <= 0:
                self._end_run(self._run)
            elif saved >= _SAVING_THAT_PASSES or self._held_input.size >= _LONGEST_TRIAL:
                self._on_trial = False
                self._frames.add_coded(self._held_output)
                self._held_input.close()
                self._held_output.close()

    def _end_run(self, run: Encoding) -> None:
        if self._on_trial:
            self._held_output.extend(run.finish())
        if self._on_trial and self._held_output.size >= self._held_input.size:
            self._frames.add_stored(self._held_input)
            self._stats.phase("stored").job.count("bytes out", self._held_input.size)
        else:
            self._frames.add_coded(self._held_output if self._on_trial else run.finish())
            self._frames.end_run()
        self.discard()
