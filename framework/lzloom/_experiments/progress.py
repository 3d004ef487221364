"""What a run shows while it works."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

from lzloom._experiments.results import Row
from lzloom._experiments.trial.machine import versions
from lzloom._system.text import printable

_NAMED_CASES = 5


def case_name(row: Row) -> str:
    """A row's labels, with the settings that they do not show."""
    labels = f"{row['input']} | {row['pipeline']}"
    hidden = [f"{name}={value}" for name, value in row["variables"].items() if value not in labels]
    return printable(" | ".join([labels, *hidden]))


def tell(message: str) -> None:
    """Write a line to standard error."""
    print(f"lzloom: {printable(message)}", file=sys.stderr, flush=True)


def tell_doubts(rows: list[Row]) -> None:
    """Name the rows that a reader should not take on trust."""
    if noisy := [row for row in rows if row["noisy"]]:
        tell(f"{_share(noisy, rows)} noisy: the times of the rounds disagree")
        for row in noisy[:_NAMED_CASES]:
            tell(f"  {case_name(row)}")
        if len(noisy) > _NAMED_CASES:
            tell(f"  and {len(noisy) - _NAMED_CASES} more, which the report marks")
    if stale := [row for row in rows if row["stale"]]:
        own = versions()["lzloom"]
        used = {str((row["versions"] or {}).get("lzloom", "of unknown version")) for row in stale}
        names = " and ".join(f"{v} with other source code" if v == own else v for v in sorted(used))
        tell(
            f"{_share(stale, rows)} stale, measured by lzloom {names}: "
            "--rerun-stale measures them again"
        )


def _share(some: list[Row], rows: list[Row]) -> str:
    return f"{len(some)} of {len(rows)} cases {'is' if len(some) == 1 else 'are'}"


@contextlib.contextmanager
def progress(total: int, quiet: bool) -> Iterator[Callable[[Row], None]]:
    """A function to call for each finished case: it moves a bar on a terminal, or prints a line."""
    if quiet or not total:
        yield lambda _row: None
    elif sys.stderr.isatty():
        with _bar(total) as advance:
            yield advance
    else:
        numbers = iter(range(1, total + 1))
        yield lambda row: print(f"[{next(numbers)}/{total}] {_verdict(row)}", file=sys.stderr)


def _verdict(row: Row) -> str:
    return f"{case_name(row)}: {row['status']}{' (noisy)' if row['noisy'] else ''}"


@contextlib.contextmanager
def _bar(total: int) -> Iterator[Callable[[Row], None]]:
    from rich import console, progress  # noqa: PLC0415 - slow to import

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    last = progress.TextColumn("{task.description}", markup=False)
    screen = console.Console(stderr=True)
    with progress.Progress(
        *columns, last, console=screen, transient=True, refresh_per_second=2
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda row: bar.update(task, advance=1, description=case_name(row))
