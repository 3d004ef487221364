"""The command `list`."""

from __future__ import annotations

import json

import click

from lzloom._cli.setup import Setup
from lzloom._registry.discovery import discover
from lzloom._registry.files import built_in_registry
from lzloom._registry.overview import overview
from lzloom._spec.tree import suggest


@click.command("list")
@click.argument("kind", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list of objects.")
@click.pass_obj
def list_(setup: Setup, kind: str | None, as_json: bool) -> None:
    """List the components and named pipelines, or one KIND of them."""
    if setup.plugins or setup.files:
        registry = setup.registry
        rows = overview(registry._components, registry._builder.pipelines, registry._about)
    else:  # nothing to check, so no need for the registry and its imports
        file = built_in_registry()
        rows = overview(discover(), file.pipelines, file.about)
    kinds = {row["kind"] for row in rows}
    if kind is not None and kind not in kinds:
        raise click.UsageError(f"there is no kind {kind!r}.{suggest(kind, kinds)}")
    rows = [row for row in rows if kind in (None, row["kind"])]
    if as_json:
        click.echo(json.dumps(rows, indent=2))
        return
    kinds_take, names_take = (max(len(row[key]) for row in rows) for key in ("kind", "name"))
    line = f"{{kind:<{kinds_take}}}  {{name:<{names_take}}}  {{summary}}"
    click.echo("\n".join(line.format(**row).rstrip() for row in rows))
