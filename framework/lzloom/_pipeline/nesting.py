"""Runs a pipeline inside a stage, with no container around it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lzloom._buffers import byte_view, cut
from lzloom._model.chains import Chain
from lzloom._model.job import Job
from lzloom._model.source import Buffer
from lzloom._model.stages import Parser
from lzloom._pipeline.runs import Encoding, decode
from lzloom._pipeline.stats import Stats

_PIECE = 1 << 20


def run_chain(chain: Chain, data: Buffer, job: Job) -> bytes:
    """Code a whole input. The stages heed `job.store`, and the job gets their number of phrases."""
    view, stats, first = byte_view(data), Stats(), chain._stages[0]
    run = Encoding(chain._stages, chain._decoders, stats, size=len(view), store=job.store)
    pieces = cut(view, _PIECE) if isinstance(first, Parser) and first.streams else [view]
    coded = b"".join([*(out for piece in pieces for out in run.feed(piece)), *run.finish()])
    for phase in stats.phases.values():
        if "phrases" in phase.job.counts:
            job.count("phrases", int(phase.job.counts["phrases"]))
    return coded


def undo_chain(chain: Chain, coded: Iterable[Buffer], job: Job) -> Iterator[Buffer]:
    """Yield the input of `run_chain`. The stages heed `job.max_size` and `job.low_memory`."""
    wishes = {"max_size": job.max_size, "low_memory": job.low_memory}
    return iter(decode(chain._decoders, coded, Stats(), **wishes))
