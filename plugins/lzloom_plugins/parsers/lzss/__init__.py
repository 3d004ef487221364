"""LZ77 in a sliding window, with literals for what is too short to copy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from lzloom.plugin import Batch, Job, Parser, Size, Stream, component, option, slot
from lzloom_plugins.families.sequences import MAX_WINDOW
from lzloom_plugins.parsers.lzss.by_cost import Planner
from lzloom_plugins.parsers.lzss.choices import Choices
from lzloom_plugins.parsers.lzss.in_order import choose_in_order
from lzloom_plugins.shared.finding import Finder, Window


@component("lzss")
class Lzss(Parser):
    """Literals, and copies from a sliding window. It streams, in memory that follows the window.

    After Storer and Szymanski, "Data Compression via Textual Substitution". `greedy` takes each
    match that the finder offers. `lazy` puts a literal first where the next position has a better
    match. `cost` searches at every position, and takes the cheapest path through the matches and
    their prefixes, at prices that it estimates for a statistical encoder.

    No copy crosses the end of a segment, which has 1 MiB; or 256 KiB for `cost`; or 64 KiB if the
    window is smaller than that. Beside its finder it holds twice the window and a few segments.
    The phrases have the columns of `copies`, and are coded as `sequences`.
    """

    window: Size = option(1 << 18, "How far back a copy may start.", minimum=1, maximum=MAX_WINDOW)
    min_length: int = option(4, "The length of the shortest copy.", minimum=2, maximum=256)
    finder: Finder = slot("Finds the matches.", default="chains")
    parsing: Literal["greedy", "lazy", "cost"] = option("lazy", "How to choose among matches.")

    columns = ("length", "source", "byte")

    @property
    def streams(self) -> bool:
        return True

    def family(self) -> Any:
        return {"sequences": {"window": self.window}}

    def start(self, job: Job) -> Stream:
        return _Sliding(self, job)


class _Sliding:
    def __init__(self, parser: Lzss, job: Job) -> None:
        longest = 1 << 18 if parser.parsing == "cost" else 1 << 20
        self._segment = 1 << 16 if parser.window < 1 << 16 else longest
        self._window = Window(parser.window, parser.min_length, self._segment)
        self._finder = parser.finder.create(parser.window)
        self._choices = Choices(self._segment // parser.min_length)
        self._planner = Planner(self._segment) if parser.parsing == "cost" else None
        self._is_lazy = parser.parsing == "lazy"
        self._waiting = 0
        job.report_space({"window": self._window.text.nbytes, **self._finder.space()})

    def feed(self, piece: memoryview) -> Iterator[Batch]:
        while piece:
            part = piece[: self._segment - self._waiting]
            piece = piece[len(part) :]
            self._window.append(part)
            self._waiting += len(part)
            if self._waiting == self._segment:
                yield from self._parse()
                self._window.make_room(self._segment)

    def finish(self) -> Iterator[Batch]:
        if self._waiting:
            yield from self._parse()

    def _parse(self) -> Iterator[Batch]:
        window, choices = self._window, self._choices
        start, self._waiting, choices.count = window.end - self._waiting, 0, 0
        if self._planner:
            self._planner.choose(window, self._finder, start, choices)
        else:
            choose_in_order(window, self._finder, start, self._is_lazy, choices)
        return choices.batches(window, start)
