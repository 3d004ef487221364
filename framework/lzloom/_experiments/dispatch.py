"""Gets cases measured: one after the other on this machine, or side by side on a cluster."""

from __future__ import annotations

import contextlib
import itertools
import math
import os
import pickle
import tempfile
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import Any

from lzloom._experiments.cluster import Cluster, WorkerLost, is_wanted
from lzloom._experiments.plan.cases import Case
from lzloom._experiments.plan.experiment import Experiment
from lzloom._experiments.plan.inputs import Input
from lzloom._experiments.results import Row
from lzloom._experiments.trial.order import Order
from lzloom._experiments.trial.tuning import own_tuning
from lzloom._experiments.trial.turns import take_turns
from lzloom._registry.registry import with_files
from lzloom._system.output import write_file

_GROUP = 16  # the most cases that take turns
_GROUP_BYTES = 1 << 28  # the most input, over all its cases, for which a group takes in another
_REMOTE_GROUP = 4  # their rows arrive together


def on_this_machine(
    experiment: Experiment, cases: list[Case]
) -> Generator[tuple[Case, Row], None, None]:
    """Yield each case with its outcome."""
    for batch in _batches(cases):
        with tempfile.TemporaryDirectory(prefix="lzloom-") as scratch:
            inputs = {id(case.input): case.input for case in batch}
            paths = {key: _path_of(input, scratch, str(key)) for key, input in inputs.items()}
            for group in _groups(batch, _GROUP):
                orders = [(c, _order(experiment, c), paths[id(c.input)]) for c in group]
                yield from take_turns(orders, str(experiment.folder))


def on_cluster(
    cluster: Cluster, experiment: Experiment, cases: list[Case]
) -> Generator[tuple[Case, Row], None, None]:
    """Yield each case with its outcome, as they end. An input is sent once, when it is due."""
    running: dict[Any, tuple[list[Case], Any]] = {}

    def submit(group: list[Case], text: Any) -> None:
        orders = pickle.dumps([_order(experiment, case) for case in group])
        running[cluster.submit(_on_worker, orders, text)] = group, text

    def next_outcomes() -> Iterator[tuple[Case, Row]]:
        task = cluster.next_done(running)
        group, text = running.pop(task)
        try:
            outcomes = cluster.result(task)
        except (WorkerLost, OSError) as error:
            if len(group) > 1:  # one of them may be to blame
                for case in group:
                    submit([case], text)
                return
            outcomes = [{"status": "unavailable", "reason": str(error)}]
        yield from zip(group, outcomes, strict=True)

    size = min(_REMOTE_GROUP, max(1, len(cases) // max(1, cluster.threads)))
    for same in _by_input(cases):
        text = cluster.submit(bytes, b"".join(same[0].input.pieces()))
        for group in _groups(same, size if any(c.settings.repeat > 1 for c in same) else 1):
            while running and len(running) >= 2 * cluster.threads:
                yield from next_outcomes()
            submit(group, text)
    while running:
        yield from next_outcomes()


def _on_worker(orders: bytes, text: bytes) -> list[Row]:
    with tempfile.TemporaryDirectory(prefix="lzloom-") as scratch:
        path = _saved([text], scratch, "input")
        numbered = [(number, order, path) for number, order in enumerate(pickle.loads(orders))]
        with contextlib.closing(take_turns(numbered, os.curdir, is_wanted)) as turns:
            outcomes = dict(turns)
    return [outcomes[number] for number in sorted(outcomes)]


def _by_input(cases: list[Case]) -> list[list[Case]]:
    return [list(same) for _, same in itertools.groupby(cases, lambda case: case.input)]


def _batches(cases: list[Case]) -> list[list[Case]]:
    """The cases of one input, or of several if they fit into one group."""
    batches: list[list[Case]] = []
    for same in _by_input(cases):
        joined = batches[-1] + same if batches else []
        if 0 < len(joined) <= _GROUP and sum(case.input_bytes for case in joined) <= _GROUP_BYTES:
            batches[-1] = joined
        else:
            batches.append(same)
    return batches


def _groups(cases: list[Case], size: int) -> list[list[Case]]:
    """As few as have at most this size, and all about as large."""
    count = math.ceil(len(cases) / size)
    cuts = [len(cases) * number // count for number in range(count + 1)]
    return [cases[start:stop] for start, stop in itertools.pairwise(cuts)]


def _path_of(input: Input, folder: str, name: str) -> str:
    if isinstance(input.source, Path) and input.prefix is None:
        return os.path.abspath(input.source)
    return _saved(input.pieces(), folder, name)


def _saved(pieces: Iterable[bytes | memoryview], folder: str, name: str) -> str:
    path = os.path.join(folder, name)
    write_file(path, pieces)
    return path


def _order(experiment: Experiment, case: Case) -> Order:
    subject = case.subject
    registry = with_files(experiment.registry, subject.files)  # the trial decodes too
    return Order(
        settings=case.settings,
        limits=case.limits,
        input_sha256=case.input_sha256,
        parts=pickle.dumps((registry, subject.pipeline)) if subject.pipeline else b"",
        index=subject.index,
        compress=subject.compress,
        decompress=subject.decompress,
        functions=subject.functions,
        version=subject.version,
        tuning=own_tuning(),
    )
