"""The commands `list` and `describe`."""

from __future__ import annotations

import json
import textwrap

import click

from lzloom._cli.common import Setup
from lzloom._registry.catalog import Entry, entries, option_facts
from lzloom._spec.tree import suggest


@click.command("list")
@click.argument("kind", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list of objects.")
@click.pass_obj
def list_(setup: Setup, kind: str | None, as_json: bool) -> None:
    """List the components and named pipelines, or one KIND of them."""
    found = list(entries(setup.registry).values())
    kinds = {entry.kind for entry in found}
    if kind is not None and kind not in kinds:
        raise click.UsageError(f"there is no kind {kind!r}.{suggest(kind, kinds)}")
    found = sorted((e for e in found if kind in (None, e.kind)), key=lambda e: (e.kind, e.name))
    if as_json:
        keys = ("kind", "name", "summary", "owner")
        click.echo(json.dumps([{key: getattr(e, key) for key in keys} for e in found], indent=2))
        return
    kind_width, name_width = max(len(e.kind) for e in found), max(len(e.name) for e in found)
    for entry in found:
        click.echo(
            f"{entry.kind:<{kind_width}}  {entry.name:<{name_width}}  {entry.summary}".rstrip()
        )


@click.command()
@click.argument("name")
@click.pass_obj
def describe(setup: Setup, name: str) -> None:
    """Explain a component and its options, or a named pipeline."""
    found = entries(setup.registry)
    if name not in found:
        raise click.UsageError(f"nothing is named {name!r}.{suggest(name, found)}")
    click.echo("\n\n".join(filter(None, _paragraphs(setup, found[name]))))


def _paragraphs(setup: Setup, entry: Entry) -> list[str]:
    paragraphs = [
        f"{entry.name}: {entry.kind}, from {entry.owner}",
        entry.manual,
        textwrap.fill(entry.uses, 96),
    ]
    for name, facts in option_facts(setup.registry, entry.name).items():
        lines = [
            textwrap.fill(fact, 96, initial_indent="    ", subsequent_indent="      ")
            for fact in facts
        ]
        paragraphs.append("\n".join([f"  {name}", *lines]))
    return [*paragraphs, entry.full_form and f"In full: {entry.full_form}"]
