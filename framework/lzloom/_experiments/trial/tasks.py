"""The tasks of an experiment, for a pipeline. Each returns its figures and its meters."""

from __future__ import annotations

import functools
import os
import pickle
import random
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from lzloom import _files
from lzloom._api.accounts.explanation import sizes_by_path
from lzloom._api.accounts.files import Account
from lzloom._api.functions import compress, decompress, factorize
from lzloom._container.reader import read_pieces
from lzloom._container.writer import Writer
from lzloom._experiments.trial.failures import Failure, check_round_trip
from lzloom._experiments.trial.functions import in_memory
from lzloom._experiments.trial.meter import Meter
from lzloom._experiments.trial.order import Order
from lzloom._experiments.trial.passes import Measured, Pass
from lzloom._indexing.text_index import TextIndex, build_index, indexed
from lzloom._model.buffers import pieces_in
from lzloom._model.job import Job
from lzloom._model.symbols import symbol_count
from lzloom._pipeline.phrases import Phrases, parse_whole, parser_of
from lzloom._pipeline.pipeline import Pipeline, resolved, widened
from lzloom._pipeline.stats import Stats
from lzloom._registry.registry import Registry
from lzloom._system.errors import CorruptError, Error, PluginError

_CHECKED_RANGES = 3
_REBUILD_SECONDS = 0.25  # what is built sooner than this is built anew in each round
_CODED = "coded.lzl"


class Subject(NamedTuple):
    """What is measured."""

    registry: Registry
    pipeline: Pipeline


def subject_of(trial: Pass) -> Subject:
    """That of its order, for the width of the input."""
    try:
        registry, pipeline = pickle.loads(trial.order.parts)
    except (PluginError, ImportError, AttributeError) as error:
        raise Failure("unavailable", str(error)) from None
    subject = Subject(registry, widened(pipeline, trial.order.settings.width))
    symbol_count(os.path.getsize(trial.path), trial.order.settings.width)
    return subject


def task_for(order: Order) -> Callable[[Subject, Pass], Measured]:
    """The function of an order's task."""
    if order.settings.task == "query":
        return _query_index if order.index else _query_file
    if order.settings.task == "factorize":
        return _factorize
    return _compress_in_memory if order.settings.in_memory else _compress


def parts_of(subject: Subject, trial: Pass) -> dict[str, int] | None:
    """The bytes of each part of the file that a task has left, if it has left one."""
    try:
        with open(os.path.join(trial.scratch, _CODED), "rb") as file:
            return sizes_by_path(Account(*subject, with_entropy=False).read(file))
    except (FileNotFoundError, MemoryError, Error):  # what was measured still holds
        return None


class _Writing:
    """Compresses the input to a file, a round at a time."""

    def __init__(self, subject: Subject, trial: Pass) -> None:
        self.meter, self.path = trial.meter(), os.path.join(trial.scratch, _CODED)
        self._source, size = trial.path, os.path.getsize(trial.path)
        threads = trial.order.settings.threads
        self._start = functools.partial(Writer, store=_stores(trial), size=size, threads=threads)
        self._pipeline = subject.pipeline
        self._calls: dict[float, dict[str, float]] = {}  # the phases of a call, by its time
        self._stats = Stats()

    def round(self) -> None:
        calls = {}
        for _ in self.meter.round():
            self._stats = Stats(True)
            with open(self.path, "wb") as target:
                self.meter.time(self._write, target)
            phases = self._stats.phases.items()
            calls[self.meter.latest] = {n: p.seconds for n, p in phases if n != "stored"}
        self._calls[self.meter.rounds[-1]] = calls[self.meter.rounds[-1]]

    def figures(self) -> dict[str, Any]:
        seconds, jobs = (
            self._calls[self.meter.seconds],
            [p.job for p in self._stats.phases.values()],
        )
        counts = [job.counts["phrases"] for job in jobs if "phrases" in job.counts]
        return {
            "compressed_bytes": os.path.getsize(self.path),
            "phrases": counts[0] if counts else None,
            "phases": seconds | {"container": max(0, self.meter.seconds - sum(seconds.values()))},
            "space": {name: size for job in jobs for name, size in job.space.items()},
        }

    def _write(self, target: IO[bytes]) -> None:
        writer = self._start(target.write, self._pipeline, stats=self._stats)
        for piece in pieces_in(self._source):
            writer.write(piece)
        writer.finish()


def _stores(trial: Pass) -> bool:
    return trial.order.settings.store and not trial.is_warm_up  # or the decoder might stay cold


def _verifying(decode: Callable[..., Any]) -> Callable[..., Any]:
    def verified(*arguments: Any) -> Any:
        try:
            return decode(*arguments)
        except CorruptError as error:
            raise Failure("mismatch", f"the round trip failed: {error}") from None

    return verified


def _compress(subject: Subject, trial: Pass) -> Measured:
    """From file to file in both directions, as an outside command works."""
    writing, decoding = _Writing(subject, trial), trial.meter()
    restored, threads = os.path.join(trial.scratch, "restored"), trial.order.settings.threads

    @_verifying
    def decode(source: IO[bytes], target: IO[bytes]) -> None:
        target.writelines(read_pieces(source, subject.registry, threads=threads))

    for _ in trial.rounds():
        writing.round()
        for _ in decoding.round():
            with open(writing.path, "rb") as source, open(restored, "wb") as target:
                decoding.time(decode, source, target)
        check_round_trip(trial.path, restored)
    return writing.figures() | {"verified": True}, {"": writing.meter, "decode_": decoding}


def _compress_in_memory(subject: Subject, trial: Pass) -> Measured:
    settings = trial.order.settings
    both: dict[str, Any] = {"threads": settings.threads, "registry": subject.registry}
    forward = functools.partial(
        compress, spec=subject.pipeline, store=_stores(trial), width=settings.width, **both
    )
    back = _verifying(functools.partial(decompress, **both))
    return in_memory(trial, forward, back, os.path.join(trial.scratch, _CODED))


def _factorize(subject: Subject, trial: Pass) -> Measured:
    """The text is in memory beforehand, and the phrases are counted but not kept."""
    meter, text = trial.meter(), memoryview(Path(trial.path).read_bytes())
    pipeline = subject.pipeline

    def parse() -> dict[str, Any]:
        job = Job(len(text) // trial.order.settings.width)
        return {"phrases": sum(map(len, parse_whole(pipeline, text, job))), "space": job.space}

    for _ in trial.rounds():
        figures = meter.repeated(parse)
    figures["phases"] = {parser_of(pipeline).name: meter.seconds}
    if getattr(resolved(pipeline).phrase_family, "heights", None):
        phrases = Phrases(pipeline, parse_whole(pipeline, text))
        figures |= {"max_height": phrases.max_height, "mean_height": phrases.mean_height}
    return figures, {"": meter}


def _query_index(subject: Subject, trial: Pass) -> Measured:
    building, asking, text = trial.meter(), trial.meter(), Path(trial.path).read_bytes()
    width = trial.order.settings.width
    spec, ranges = str(subject.pipeline), _ranges(trial, len(text) // width)

    def build() -> TextIndex:
        index = build_index(text, trial.order.index, width=width, registry=subject.registry)
        index.factorize(spec, *ranges[0])  # some parts are built for the first query
        return index

    def ask(index: TextIndex) -> int:
        return sum(len(index.factorize(spec, *span)) for span in ranges)

    built: list[TextIndex] = []
    for _ in trial.rounds():
        if not built or building.seconds < _REBUILD_SECONDS:
            built.clear()
            built.append(building.repeated(build))
        count = asking.repeated(ask, built[0])
    (index,) = built
    for start, stop in ranges[:_CHECKED_RANGES]:
        expected = factorize(text[start * width : stop * width], subject.pipeline, width=width)
        if not np.array_equal(index.factorize(spec, start, stop).lengths, expected.lengths):
            raise Failure("mismatch", f"the phrases of {start}:{stop} are not those of the slice")
    figures = {"index_bytes": index.nbytes, "space": index.space(), "phrases": count / len(ranges)}
    figures["steps"] = _tally_steps(index, [start for start, stop in ranges if start < stop])
    return _for_each_query(figures, building, asking, len(ranges))


def _tally_steps(index: TextIndex, starts: list[int]) -> dict[str, int] | None:
    """How many of the positions take each number of steps, if the index counts them."""
    steps = indexed(index).state.query_steps(np.array(starts, np.int64))
    if steps is None:
        return None
    values, counts = np.unique(np.asarray(steps, np.int64), return_counts=True)
    return dict(zip(map(str, values.tolist()), counts.tolist(), strict=True))


def _query_file(subject: Subject, trial: Pass) -> Measured:
    """Each call has the file opened anew, or it would find the blocks of the last one decoded."""
    writing, asking, text = _Writing(subject, trial), trial.meter(), Path(trial.path).read_bytes()
    ranges = _ranges(trial, len(text))

    def ask(file: IO[bytes]) -> None:
        for start, stop in ranges:
            file.seek(start)
            if file.read(stop - start) != text[start:stop]:
                raise Failure("mismatch", f"the bytes of {start}:{stop} are wrong")

    for number in trial.rounds():
        if not number or writing.meter.seconds < _REBUILD_SECONDS:
            writing.round()
        for _ in asking.round():
            with _files.open(writing.path, registry=subject.registry) as file:
                asking.time(ask, file)
    return _for_each_query(writing.figures(), writing.meter, asking, len(ranges))


def _ranges(trial: Pass, size: int) -> list[tuple[int, int]]:
    """Seeded ranges for queries, which are cut to the length of the text."""
    settings = trial.order.settings
    count = 1 if trial.is_warm_up else settings.query_count or 1
    length, pick = min(size, settings.query_length or 1), random.Random(settings.query_seed)
    starts = [pick.randint(0, size - length) for _ in range(count)]
    return [(start, start + length) for start in starts]


def _for_each_query(
    figures: dict[str, Any], building: Meter, asking: Meter, count: int
) -> Measured:
    phases = {"build": building.seconds, "queries": asking.seconds}
    asking.divide(count)
    return figures | {"phases": phases, "verified": True}, {"": asking, "build_": building}
