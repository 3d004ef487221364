"""The command group, and how the process starts and ends."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import warnings
from typing import NoReturn

import click

import lzloom
from lzloom._cli import catalog, compression, factorization, inspection
from lzloom._cli.common import Setup
from lzloom._cli.messages import CompilingNotice, explain, say


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--registry",
    "files",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False),
    help="Add the named pipelines and default slots of a YAML file. May be repeated.",
)
@click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE.py",
    type=click.Path(exists=True, dir_okay=False),
    help="Add the components of a Python file. May be repeated.",
)
@click.version_option(lzloom.__version__, "-V", "--version", message="lzloom %(version)s")
@click.pass_context
def app(context: click.Context, files: tuple[str, ...], plugins: tuple[str, ...]) -> None:
    """Lempel-Ziv compression from interchangeable parts.

    Exit status: 0 for success, 1 for bad data or I/O, 2 for bad usage.
    """
    context.obj = Setup(plugins, files)


for _command in (
    compression.compress,
    compression.decompress,
    inspection.test,
    inspection.info,
    factorization.factorize,
    catalog.list_,
    catalog.describe,
):
    app.add_command(_command)


class _Stopped(BaseException):
    """A signal arrived. Unwinding removes the partial output."""


def _stop(number: int, _frame: object) -> NoReturn:
    raise _Stopped(number)


def _repeat_lost_signal(lost: sys.UnraisableHookArgs) -> None:
    """Python drops an exception raised inside a finalizer, and the compiler runs many of those."""
    if isinstance(lost.exc_value, _Stopped):
        threading.Timer(0.01, os.kill, (os.getpid(), *lost.exc_value.args)).start()
    else:
        sys.__unraisablehook__(lost)


def main() -> NoReturn:
    """Run the command line, and turn every failure into a message and a status."""
    logger = logging.getLogger("lzloom")
    logger.addHandler(CompilingNotice())
    logger.setLevel(logging.INFO)
    warnings.showwarning = lambda message, *_args, **_kwargs: say(f"warning: {message}")
    sys.unraisablehook = _repeat_lost_signal
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _stop)
    try:
        status = app.main(prog_name="lzloom", standalone_mode=False) or 0
        if sys.stdout:
            sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except _Stopped as stopped:
        (number,) = stopped.args
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)  # so that a calling shell script stops too
        status = 128 + number
    except Exception as error:
        if not isinstance(error, BrokenPipeError):
            say(explain(error))
        status = 2 if isinstance(error, lzloom.SpecError) else 1
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or the flush at exit fails again
    sys.exit(status)
