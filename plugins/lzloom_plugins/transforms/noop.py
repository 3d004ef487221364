"""The identity."""

from __future__ import annotations

from collections.abc import Iterable

from lzloom.plugin import Buffer, Job, Source, Stream, Transform, component


@component("noop")
class Noop(Transform):
    """Passes bytes on as they are: a baseline, or a placeholder in an experiment."""

    streams = True

    def start(self, job: Job) -> Stream:
        return _Passing()

    def restore(self, source: Source, job: Job) -> Iterable[Buffer]:
        return source


class _Passing:
    def feed(self, piece: memoryview) -> Iterable[Buffer]:
        return [piece]

    def finish(self) -> Iterable[Buffer]:
        return ()
