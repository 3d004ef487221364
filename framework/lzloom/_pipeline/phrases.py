"""Factorization: running a pipeline's parser alone."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from lzloom._buffers import cut
from lzloom._errors import PluginError, SpecError
from lzloom._kernels.memory import enlarge
from lzloom._kernels.primitives import Array
from lzloom._model.batches import Batch
from lzloom._model.job import Job
from lzloom._model.stages import Family, Parser
from lzloom._pipeline.pipeline import Pipeline
from lzloom._pipeline.runs import Parsing

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PIECE = 1 << 20


class Phrases:
    """The phrases of a text, made by `factorize`. Each array has an entry for each phrase."""

    lengths: NDArray[np.int64]
    columns: dict[str, NDArray[np.int64]]
    """What describes each phrase, under the names that the parser's phrase family gives."""

    @classmethod
    def _collect(cls, pipeline: Pipeline, batches: Iterable[Batch]) -> Phrases:
        parser, family = parser_of(pipeline), pipeline._decoders[0]
        assert isinstance(family, Family)
        lengths, count = np.empty(0, np.int64), 0
        columns = dict.fromkeys(parser.columns or family.columns, lengths)
        for batch in batches:
            if batch.columns.keys() != columns.keys():
                raise PluginError(
                    f"{parser.name!r} gave {list(batch.columns)}, not {list(columns)}"
                )
            for name, values in batch.columns.items():
                if columns[name] is lengths and values is not batch.lengths:
                    columns[name] = lengths[:count].copy()  # else it goes on sharing their memory
            longer = _append(lengths, count, batch.lengths)
            for name, array in columns.items():
                columns[name] = (
                    longer if array is lengths else _append(array, count, batch.columns[name])
                )
            lengths, count = longer, count + len(batch)
        phrases = cls()
        phrases.lengths = lengths[:count]
        phrases.columns = {name: array[:count] for name, array in columns.items()}
        return phrases

    @functools.cached_property
    def starts(self) -> NDArray[np.int64]:
        """The position in the text at which each phrase begins."""
        return np.cumsum(self.lengths) - self.lengths

    def __len__(self) -> int:
        return len(self.lengths)

    def __repr__(self) -> str:
        return f"<lzloom.Phrases: {len(self):,} with the columns {', '.join(self.columns)}>"


def _append(array: Array, count: int, values: Array) -> Array:
    if count + len(values) > len(array):
        array = enlarge(array, 2 * count + len(values))
    array[count : count + len(values)] = values
    return array


def parser_of(pipeline: Pipeline) -> Parser:
    """The pipeline's first stage, which must be a parser."""
    first = pipeline._stages[0]
    if not isinstance(first, Parser):
        raise SpecError(
            f"only a parser, such as 'lz78', can factorize, and {first.name!r} is of the kind "
            f"{first.kind}"
        )
    return first


def parse_whole(pipeline: Pipeline, text: memoryview) -> Iterator[Batch]:
    """The batches of a text that is in memory."""
    pieces = cut(text, _PIECE) if parser_of(pipeline).streams else [text]
    return parse(pipeline, pieces, Job(len(text)))


def parse(pipeline: Pipeline, pieces: Iterable[memoryview], job: Job) -> Iterator[Batch]:
    """The batches of the pipeline's parser."""
    parsing = Parsing(parser_of(pipeline), job)
    for piece in pieces:
        yield from parsing.feed(piece)
    yield from parsing.finish()
