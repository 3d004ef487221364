"""Factorization: running a pipeline's parser alone."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from lzloom._errors import SpecError
from lzloom._model.batches import Batch
from lzloom._model.job import Job
from lzloom._model.stages import Family, Parser
from lzloom._pipeline.pipeline import Pipeline
from lzloom._pipeline.runs import Parsing

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Phrases:
    """The phrases of a text, made by `factorize`. Each array has an entry for each phrase."""

    lengths: NDArray[np.int64]
    columns: dict[str, NDArray[np.int64]]
    """The values that an encoder would code, under the names that the phrase family gives them."""

    @classmethod
    def _collect(cls, pipeline: Pipeline, pieces: Iterable[memoryview], size: int) -> Phrases:
        batches = list(parse(pipeline, pieces, size))
        family = pipeline._decoders[0]
        assert isinstance(family, Family)
        nothing = np.empty(0, np.int64)
        phrases = cls()
        phrases.lengths = np.concatenate([nothing, *(batch.lengths for batch in batches)])
        phrases.columns = {
            name: np.concatenate([nothing, *(batch.columns.pop(name) for batch in batches)])
            for name in family.columns
        }
        return phrases

    @functools.cached_property
    def starts(self) -> NDArray[np.int64]:
        """The position in the text at which each phrase begins."""
        return np.cumsum(self.lengths) - self.lengths

    def __len__(self) -> int:
        return len(self.lengths)

    def __repr__(self) -> str:
        return f"<lzloom.Phrases: {len(self):,} with the columns {', '.join(self.columns)}>"


def parser_of(pipeline: Pipeline) -> Parser:
    """The pipeline's first stage, which must be a parser."""
    first = pipeline._stages[0]
    if not isinstance(first, Parser):
        raise SpecError(
            f"only a parser, such as 'lz78', can factorize, and {first.name!r} is of the kind "
            f"{first.kind}"
        )
    return first


def parse(pipeline: Pipeline, pieces: Iterable[memoryview], size: int | None) -> Iterator[Batch]:
    """The batches of the pipeline's parser."""
    parsing = Parsing(parser_of(pipeline), Job(size))
    for piece in pieces:
        yield from parsing.feed(piece)
    yield from parsing.finish()
