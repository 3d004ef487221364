"""The command group, and how the process starts and ends."""

from __future__ import annotations

import difflib
import importlib
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

import click

import lzloom
from lzloom._cli.messages import CompilingNotice, explain, say
from lzloom._cli.setup import Setup, setup_options
from lzloom._system import console
from lzloom._system.output import remove_unfinished

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# A command's module is imported only to run it, so that the overview appears at once.
_COMMANDS = {
    "compress": ("compression", "compress", "Compress files."),
    "decompress": ("compression", "decompress", "Decompress files."),
    "extract": ("compression", "extract", "Write a range of a compressed file's original."),
    "test": ("inspection", "test", "Decode files, and verify their checksums."),
    "info": ("inspection", "info", "Show how a file was made, and its sizes."),
    "explain": ("explanation", "explain", "Show where the compressed bytes go."),
    "factorize": ("factorization", "factorize", "Show the phrases of a text."),
    "index": ("indexing", "index", "Save an index of a text."),
    "train": ("training", "train", "Make a reference for small records."),
    "measure": ("analysis", "measure", "Show the entropies and the repetitiveness of a text."),
    "generate": ("analysis", "generate", "Write a generated text."),
    "tune": ("tuning", "tune", "Search for the pipeline that suits some files."),
    "run": ("experiments", "run", "Run an experiment."),
    "compare": ("experiments", "compare", "Show what changed between two runs of an experiment."),
    "list": ("listing", "list_", "List the components and named pipelines."),
    "describe": ("description", "describe", "Explain a component or a named pipeline."),
    "plugin": ("plugins", "plugin", "Start a plugin, or check one."),
    "warm": ("warming", "warm", "Compile pipelines ahead of time."),
    "completion": ("completion", "completion", "Print a shell's completion script."),
}
COMPLETION_VARIABLE = "_LZLOOM_COMPLETE"  # the shell sets it when it asks
_BARE = "\0"  # stands for the lack of a command; no argument can hold this character
_SETUP_FLAGS = ("--plugin", "--registry")
_OWN_FLAGS = ("-h", "--help", "-V", "--version")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name == _BARE:
            return importlib.import_module("lzloom._cli.bare").bare
        if cmd_name not in _COMMANDS:
            return None
        module, function, _ = _COMMANDS[cmd_name]
        return getattr(importlib.import_module(f"lzloom._cli.{module}"), function)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, [_BARE, *args] if _is_bare(ctx, args) else args)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem  # noqa: PLC0415 - seldom needed

        if incomplete.startswith("-"):
            bare = self.get_command(ctx, _BARE)
            assert bare
            return bare.shell_complete(click.Context(bare, ctx), incomplete)
        names = [name for name in _COMMANDS if name.startswith(incomplete)]
        commands = [CompletionItem(name, help=_COMMANDS[name][-1]) for name in names]
        return commands or [CompletionItem(incomplete, type="file")]

    def format_usage(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_usage(ctx, formatter)
        formatter.write_usage(ctx.command_path, "[OPTIONS] [FLAGS] [FILE]...", prefix="   or: ")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, facts[-1]) for name, facts in _COMMANDS.items()])


def _is_bare(context: click.Context, arguments: list[str]) -> bool:
    """Whether the line is one for gzip. A command's name comes first, and wins over a file's."""
    rest = arguments
    while rest and rest[0].partition("=")[0] in _SETUP_FLAGS:
        rest = rest[1 if "=" in rest[0] else 2 :]
    if not rest:
        return not (context.resilient_parsing or os.isatty(0) or os.isatty(1))
    first, *others = rest
    if first == "--" and others and others[0] in _COMMANDS:
        return os.path.lexists(others[0])
    if first in _COMMANDS or first in _OWN_FLAGS:
        return False
    if first.isalpha() and not context.resilient_parsing:
        _refuse_mistyped_command(context, first, is_alone=not others)
    return True


def _refuse_mistyped_command(context: click.Context, word: str, is_alone: bool) -> None:
    if any(os.path.lexists(word + suffix) for suffix in ("", ".lzl", ".Z")):
        return
    close = difflib.get_close_matches(word.lower(), _COMMANDS, 1, 0.7)
    if close or is_alone:
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise click.UsageError(f"No such command or file {word!r}.{hint}", context)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@setup_options
@click.version_option(lzloom.__version__, "-V", "--version", message="lzloom %(version)s")
@click.pass_context
def app(context: click.Context, registry_files: tuple[str, ...], plugins: tuple[str, ...]) -> None:
    """Lempel-Ziv compression from interchangeable parts.

    Without a command, lzloom compresses each FILE or a pipe, and takes the FLAGS of gzip and zstd:
    -d -c -k -f -r -t -l -v -q -o -T, -1 to -9, --fast and --best. `lzloom -d --help` explains them.

    Exit status: 0 for success, 1 for bad data or I/O, 2 for bad usage.
    """
    context.obj = Setup(plugins, registry_files)


def _run(arguments: list[str]) -> int:
    """Not `app.main`, which expands every argument on Windows, and gives 1 for a closed pipe."""
    if request := os.environ.get(COMPLETION_VARIABLE):
        from click.shell_completion import shell_complete  # noqa: PLC0415 - seldom needed

        return shell_complete(app, {}, "lzloom", COMPLETION_VARIABLE, request)
    try:
        with app.make_context("lzloom", arguments) as context:
            return app.invoke(context) or 0
    except click.exceptions.Exit as early:
        return early.exit_code


def execute(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, and turn every failure into a message and a status."""
    try:
        console.escape_unencodable_output()
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except Exception as error:
        if console.is_closed_pipe(error):
            return console.CLOSED_PIPE
        say(explain(error))
        return 2 if isinstance(error, lzloom.SpecError) else 1
    return status


def main() -> NoReturn:
    """Set up the process, run its command line, and exit."""
    console.occupy_closed_streams()
    logger = logging.getLogger("lzloom")
    logger.addHandler(CompilingNotice())
    logger.setLevel(logging.INFO)
    warnings.showwarning = lambda message, *_args, **_kwargs: say(f"warning: {message}")
    console.run_to_exit(execute, remove_unfinished)
