"""The command `factorize`."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator

import click

from lzloom._api import factorize as factorize_buffer
from lzloom._cli.common import Setup, for_each
from lzloom._cli.streams import open_input, write_stdout
from lzloom._model.job import Job
from lzloom._pipeline.phrases import Phrases, parse, parser_of

_SEPARATOR = "·"
_LINE_BYTES = 2000  # of a longer text, only the table is shown
_ROWS_AT_ONCE = 4096


@click.command()
@click.argument("file", required=False, type=click.Path(allow_dash=True, readable=False))
@click.option("--text", metavar="TEXT", help="Factorize this text, in place of a file.")
@click.option("-p", "--pipeline", "spec", required=True, metavar="SPEC", help="Such as lz78.")
@click.option("--count", is_flag=True, help="Print only the number of phrases.")
@click.option(
    "--format", "form", type=click.Choice(["table", "json", "csv"]), help="The default is table."
)
@click.pass_obj
def factorize(
    setup: Setup, file: str | None, text: str | None, spec: str, count: bool, form: str | None
) -> int:
    """Show the phrases of FILE or of standard input."""
    if file is not None and text is not None:
        raise click.UsageError("FILE and --text exclude each other")
    if count and form:
        raise click.UsageError("--count and --format exclude each other")
    pipeline = setup.registry.pipeline(spec)
    parser_of(pipeline)

    def lines(pieces: Iterator[memoryview], size: int | None) -> Iterator[str]:
        if count:
            return iter([f"{sum(map(len, parse(pipeline, pieces, Job(size))))}\n"])
        data = b"".join(pieces)
        return _FORMATS[form or "table"](factorize_buffer(data, pipeline), data)

    def show(name: str) -> None:
        if text is None:
            with open_input(name) as source:
                output = lines(source.pieces(), source.size)
        else:
            output = lines(iter([memoryview(os.fsencode(text))]), None)
        for chunk in output:
            write_stdout(chunk.encode())

    if text is not None:
        return for_each(["--text"], show)
    return for_each([] if file is None else [file], show)


def _names(phrases: Phrases) -> list[str]:
    return list({"start": None, "length": None} | dict.fromkeys(phrases.columns))


def _rows(phrases: Phrases, line: Callable[[int, tuple[int, ...]], str]) -> Iterator[str]:
    """Format each phrase's number and values. A column named `length` gives way to the true one."""
    arrays = phrases.columns | {"start": phrases.starts, "length": phrases.lengths}
    for first in range(0, len(phrases), _ROWS_AT_ONCE):
        values = [arrays[name][first : first + _ROWS_AT_ONCE].tolist() for name in _names(phrases)]
        yield "".join(
            line(*numbered) for numbered in enumerate(zip(*values, strict=True), first + 1)
        )


def _csv(phrases: Phrases, _data: bytes) -> Iterator[str]:
    yield ",".join(_names(phrases)) + "\n"
    yield from _rows(phrases, lambda _number, row: ",".join(map(str, row)) + "\n")


def _json(phrases: Phrases, _data: bytes) -> Iterator[str]:
    names = _names(phrases)

    def line(number: int, row: tuple[int, ...]) -> str:
        return f"{',' if number > 1 else ''}\n  {json.dumps(dict(zip(names, row, strict=True)))}"

    yield "["
    yield from _rows(phrases, line)
    yield "\n]\n"


def _table(phrases: Phrases, data: bytes) -> Iterator[str]:
    if 0 < len(data) <= _LINE_BYTES:
        spans = zip(phrases.starts, phrases.lengths, strict=True)
        yield _SEPARATOR.join(_shown(data[start : start + n]) for start, n in spans) + "\n\n"
    names = ["#", *_names(phrases)]
    largest = max(len(data), 256, *(int(c.max(initial=0)) for c in phrases.columns.values()))
    template = "".join(f"{{:>{max(len(name), len(str(largest)))}}}  " for name in names) + "{}\n"
    yield template.format(*names, "phrase")
    yield from _rows(
        phrases, lambda n, row: template.format(n, *row, _shown(data[row[0] : row[0] + row[1]]))
    )


def _shown(phrase: bytes) -> str:
    """ASCII with backslash escapes, so that no byte can pass for a separator or a new line."""
    return phrase.decode("latin-1").encode("unicode_escape").decode()


_FORMATS = {"table": _table, "json": _json, "csv": _csv}
