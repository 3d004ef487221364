"""The commands `run` and `compare`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from lzloom._cli.common import quiet_option, scheduler_option
from lzloom._cli.messages import say
from lzloom._cli.paths import INPUT, NAME
from lzloom._cli.setup import Setup
from lzloom._experiments import running
from lzloom._experiments.comparison.text import comparison
from lzloom._experiments.progress import case_name
from lzloom._system.console import interruptible


@click.command()
@click.argument("experiment", metavar="EXPERIMENT.yaml", type=INPUT)
@click.option("-o", "--output", metavar="DIR", type=NAME, help="Keep the results in this folder.")
@click.option(
    "-i",
    "--input",
    "inputs",
    multiple=True,
    metavar="FILE",
    type=NAME,
    help="A file or pattern, in place of the experiment's inputs. May be repeated.",
)
@scheduler_option
@click.option("--retry", is_flag=True, help="Run the cases that have failed again.")
@click.option("--rerun-stale", is_flag=True, help="Run again what another lzloom has measured.")
@click.option("--dry-run", is_flag=True, help="List the cases, and run none.")
@quiet_option
@click.pass_obj
def run(
    setup: Setup,
    experiment: str,
    output: str | None,
    inputs: tuple[str, ...],
    scheduler: str | None,
    retry: bool,
    rerun_stale: bool,
    dry_run: bool,
    quiet: bool,
) -> int:
    """Measure the cases of an experiment, and write tables, plots and a report to DIR.

    Running it again resumes. The exit status is 1 if a case has failed.
    """
    if not output and not dry_run:
        raise click.UsageError("name a folder for the results with -o")
    with interruptible():
        rows = running.run(
            experiment,
            output,
            inputs=inputs,
            scheduler=scheduler,
            retry=retry,
            rerun_stale=rerun_stale,
            dry_run=dry_run,
            quiet=quiet,
            registry=setup.registry,
        )
    if dry_run:
        for row in rows:
            click.echo(f"{row['status']:<8} {case_name(row)}{' (stale)' if row['stale'] else ''}")
        return 0
    assert output
    failed = [row for row in rows if row["status"] != "ok"]
    for row in failed:
        say(f"{case_name(row)}: {row['status']}: {row['reason']}")
    if not quiet:
        report = os.path.join(output, "report.html")
        say(f"{len(rows) - len(failed)} of {len(rows)} cases are ok: see {report}")
    return 1 if failed else 0


@click.command()
@click.argument("old", metavar="OLD_DIR", type=NAME)
@click.argument("new", metavar="NEW_DIR", type=NAME)
def compare(old: str, new: str) -> None:
    """Show what changed between two runs of an experiment, beyond their noise.

    Sizes count if they differ at all. A file of rows, such as DIR/superseded.jsonl, may stand in
    place of a folder.
    """
    click.echo(comparison(Path(old), Path(new)))
