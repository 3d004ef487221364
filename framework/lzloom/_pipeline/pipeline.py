"""`Pipeline`: a checked chain of stages."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from pathlib import PurePath

from lzloom._model.component import Component
from lzloom._model.stages import Encoder, Parser
from lzloom._spec.builder import Builder
from lzloom._spec.canonical import chain_text, parts
from lzloom._spec.tree import Node, from_spec


class Pipeline:
    """A resolved spec, made by `Registry.pipeline`. `str()` gives its canonical full form."""

    _stages: tuple[Component, ...]
    _decoders: tuple[Component, ...]  # the same chain with a family in place of each parser
    _owners: dict[str, str]  # of every component in `_decoders`

    @classmethod
    def _build(cls, root: Node, builder: Builder, owners: Mapping[str, str]) -> Pipeline:
        stages = builder.stages(root)
        last, node = stages[-1]
        if isinstance(last, Parser):
            stages.append((builder.of_kind(builder.default("encoder", node), "encoder"), node))
        for (before, _), (after, node) in itertools.pairwise(stages):
            if isinstance(before, Parser) and not isinstance(after, Encoder):
                raise node.error(
                    f"the parser {before.name!r} gives phrases, but the {after.kind} "
                    f"{after.name!r} takes bytes. Put an encoder, such as 'bit', between them"
                )
        pipeline = cls()
        pipeline._stages = tuple(stage for stage, _ in stages)
        pipeline._decoders = tuple(
            builder.of_kind(from_spec(stage.family()), "family")
            if isinstance(stage, Parser)
            else stage
            for stage in pipeline._stages
        )
        pipeline._owners = {
            part.name: PurePath(owners[part.name]).name
            for decoder in pipeline._decoders
            for part in parts(decoder, decoding=True)
        }
        return pipeline

    @property
    def _page(self) -> int:
        """The length of a frame if the pipeline offers random access, or else 0."""
        return getattr(self._stages[0], "page", 0) if len(self._stages) == 1 else 0

    @functools.cached_property
    def _text(self) -> str:
        return chain_text(self._stages)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<lzloom.Pipeline {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pipeline) and self._stages == other._stages

    def __hash__(self) -> int:
        return hash(self._stages)
