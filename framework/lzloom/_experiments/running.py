"""`run`: an experiment from its file to its report."""

from __future__ import annotations

import contextlib
import itertools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lzloom._experiments.cluster import Cluster
from lzloom._experiments.dispatch import on_cluster, on_this_machine
from lzloom._experiments.plan.cases import Case
from lzloom._experiments.plan.experiment import Experiment, read_experiment
from lzloom._experiments.progress import progress, tell, tell_doubts
from lzloom._experiments.report import write_report
from lzloom._experiments.results import PENDING, Results, Row, claimed, row_of
from lzloom._experiments.trial.machine import versions
from lzloom._registry.registry import Registry, or_standard
from lzloom._system.errors import Error

_OUTPUTS = (
    *("results.jsonl", "superseded.jsonl", "results.csv", "results.md", "results.tex"),
    *("report.html", "plot*.svg", "plot*.pdf", "plot*.png", ".plots.json", ".report.json"),
)


def run(
    experiment: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    inputs: Iterable[str | os.PathLike[str]] = (),
    scheduler: str | None = None,
    retry: bool = False,
    rerun_stale: bool = False,
    dry_run: bool = False,
    quiet: bool = False,
    registry: Registry | None = None,
) -> list[dict[str, Any]]:
    """Run an experiment file, write the results to the folder `output`, and return their rows.

    Cases that the folder has already are not run again. Failed ones are with `retry`, and those
    that another lzloom has measured are with `rerun_stale`. A failure is a row whose `status` is
    not "ok". `inputs` replace those of the file, and `scheduler` is the address of a Dask cluster.
    A `dry_run` writes nothing, and needs no `output`: the cases that it would run have the status
    "pending". After Ctrl-C, the report so far is written before `KeyboardInterrupt` is raised.
    """
    if output is None and not dry_run:
        raise TypeError("run() needs an output folder, unless it is a dry run")
    named = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    plan = read_experiment(experiment, or_standard(registry), named, scheduler is not None)
    if dry_run:
        rows, due = _known(
            plan, None if output is None else Results(Path(output)), retry, rerun_stale
        )
        for number in due:
            rows[number] = row_of(plan.cases[number].description(), {"status": PENDING})
    else:
        assert output is not None
        folder = Path(output)
        _refuse_overwriting(folder, [Path(experiment), *(c.input.source for c in plan.cases)])
        with claimed(folder):
            results = Results(folder)
            rows, due = _known(plan, results, retry, rerun_stale)
            try:
                _measure(plan, rows, due, results, scheduler, quiet)
            except KeyboardInterrupt:
                done = f"interrupted after {len(rows) - len(due)} of {len(rows)} cases"
                tell(f"{done}: run it again to resume")
                _save(folder, plan, rows, results)
                tell(f"see {folder / 'report.html'} for the results so far")
                raise
            _save(folder, plan, rows, results)
    if not quiet:
        tell_doubts(rows)
    return rows


def _save(folder: Path, plan: Experiment, rows: list[Row], results: Results) -> None:
    """Write the rows and their report."""
    _mark_stale(rows)  # lzloom may have been edited meanwhile
    results.keep([row for row in rows if row["status"] != PENDING])
    write_report(folder, rows, plan.views)


def _refuse_overwriting(folder: Path, sources: Iterable[object]) -> None:
    outputs = [path for pattern in _OUTPUTS for path in folder.glob(pattern) if path.exists()]
    for source in {source for source in sources if isinstance(source, Path)}:
        for path in filter(source.samefile, outputs):
            raise Error(f"the output {path} is the input {source}: choose another folder")


def _known(
    plan: Experiment, results: Results | None, retry: bool, rerun_stale: bool
) -> tuple[list[Row], set[int]]:
    """A row for each case, and the numbers of those to measure. A stale row stays until then."""
    rows = [_earlier(case, results, retry) for case in plan.cases]
    _mark_stale(rows)
    is_due = (row["status"] == PENDING or (rerun_stale and row["stale"]) for row in rows)
    return rows, set(itertools.compress(itertools.count(), is_due))


def _earlier(case: Case, results: Results | None, retry: bool) -> Row:
    """The case's row from an earlier run, if that still holds."""
    description = case.description()
    earlier = results and results.earlier(description["key"])
    if earlier and earlier["status"] != "ok":
        same_limits = all(earlier.get(k) == description[k] for k in ("timeout", "memory_limit"))
        if retry or not same_limits or earlier["status"] == "unavailable":
            earlier = None
    return row_of(description, earlier or {"status": PENDING})


def _mark_stale(rows: list[Row]) -> None:
    measured = [row for row in rows if row["status"] not in (PENDING, "unavailable")]
    own = versions() if measured else {}
    for row in measured:
        used = row["versions"] or {}
        row["stale"] = any(used.get(name) != own[name] for name in ("lzloom", "source"))


def _measure(
    plan: Experiment,
    rows: list[Row],
    due: set[int],
    results: Results,
    scheduler: str | None,
    quiet: bool,
) -> None:
    """Replace the rows that are `due`, and take them off it as they end.

    Cases that differ only in their labels are measured once.
    """
    waiting: dict[str, list[int]] = {}
    for number in sorted(due):
        waiting.setdefault(rows[number]["key"], []).append(number)
    cases = [plan.cases[numbers[0]] for numbers in waiting.values()]
    if not cases:
        return
    with contextlib.ExitStack() as stack:
        outcomes = on_this_machine(plan, cases)
        if scheduler is not None:
            cluster = stack.enter_context(contextlib.closing(Cluster(scheduler)))
            outcomes = on_cluster(cluster, plan, cases)
        stack.enter_context(contextlib.closing(outcomes))
        results.keep([row for row in rows if row["status"] != PENDING])
        advance = stack.enter_context(progress(len(cases), quiet))
        for case, outcome in outcomes:
            for number in waiting[case.key]:
                rows[number] = row_of(plan.cases[number].description(), outcome)
                due.remove(number)
                _mark_stale([rows[number]])
                results.add(rows[number])
            advance(rows[number])
