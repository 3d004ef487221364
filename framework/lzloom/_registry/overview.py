"""One line on each component and named pipeline. This imports none of the built-in ones."""

from __future__ import annotations

from collections.abc import Mapping

from lzloom._model.listing import Components, first_paragraph
from lzloom._spec.tree import Node


def overview(
    components: Components, pipelines: Mapping[str, Node], about: Mapping[str, str]
) -> list[dict[str, str]]:
    """The `kind`, `name`, `summary` and `owner` of each, in the order of the first two."""
    rows = [(e.kind, e.name, e.summary, e.owner) for e in components.listed.values()]
    rows += [("pipeline", n, first_paragraph(about[n]), p.file) for n, p in pipelines.items()]
    return [dict(zip(("kind", "name", "summary", "owner"), r, strict=True)) for r in sorted(rows)]
