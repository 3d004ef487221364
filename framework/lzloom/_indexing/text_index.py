"""`TextIndex`, and the functions that make one."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from lzloom._container.descriptions import building, plugins_of
from lzloom._container.members import WINDOW
from lzloom._container.reader import read_pieces
from lzloom._container.writer import Writer
from lzloom._indexing.queries import pipeline_on
from lzloom._indexing.storage import IndexFile, mapped
from lzloom._kernels.kernel import CheckingBounds
from lzloom._model.batches import Batch
from lzloom._model.buffers import byte_view, checked_range, letting_go
from lzloom._model.index_state import IndexState
from lzloom._model.indexes import Index, SavedIndex
from lzloom._model.job import Job
from lzloom._model.sorters import without_sorters
from lzloom._model.source import Buffer
from lzloom._model.symbols import as_symbols, checked_width
from lzloom._pipeline.phrases import Phrases, parser_of
from lzloom._pipeline.pipeline import Pipeline, widened
from lzloom._pipeline.runs import Parsing
from lzloom._pipeline.widths import check_wide
from lzloom._registry.registry import Registry, Spec, or_standard, resolver, with_files
from lzloom._registry.resolver import files_used
from lzloom._spec.canonical import as_data, as_text, parts
from lzloom._spec.tree import Node, from_data, from_spec
from lzloom._system.errors import CorruptError, PluginError
from lzloom._system.memory_advice import advising
from lzloom._system.output import write_file
from lzloom._system.paths import refuse_contents

_CACHED_SPECS = 256


class Indexed(NamedTuple):
    """What is behind a `TextIndex`."""

    component: Index
    state: IndexState
    size: int
    registry: Registry
    width: int

    def as_file(self) -> IndexFile:
        """The form in which it is saved."""
        index = without_sorters(self.component)
        plugins = plugins_of(parts(index), resolver(self.registry).components.listed)
        arrays = self.state.arrays(self.size)
        return IndexFile(as_data(index), self.size, plugins, arrays, width=self.width)


class TextIndex:
    """An index of a text, made by `build_index` or `load_index`. Threads may share it.

    `len()` is the text's length. A range is half-open and counts from 0, and its `stop` defaults to
    the end. One that is not inside the text raises `RangeError`. All of these count symbols of
    `width` bytes.
    """

    def __init__(self, indexed: Indexed, is_loaded: bool) -> None:
        self._indexed = indexed
        self._component, self._state, self._size, self._registry, self._width = indexed
        self._is_loaded = is_loaded
        self._guard = _Distrusting if is_loaded else contextlib.nullcontext
        self._pipelines: dict[str, Pipeline] = {}

    @property
    def spec(self) -> str:
        """The canonical spec of the index."""
        return as_text(self._component)

    @property
    def width(self) -> int:
        """The bytes in a symbol."""
        return self._width

    @property
    def nbytes(self) -> int:
        """The space that it takes now. Some parts are built for the first query that needs them."""
        return sum(self.space().values())

    def space(self) -> dict[str, int]:
        """`nbytes`, part by part."""
        return self._state.space()

    @advising("extract")
    def extract(self, start: int = 0, stop: int | None = None) -> bytes:
        """The bytes of a range."""
        return b"".join(self._pieces(*checked_range(start, stop, self._size, self.width)))

    @advising("factorize")
    def factorize(self, spec: Spec, start: int = 0, stop: int | None = None) -> Phrases:
        """The phrases of a range as a text of its own: positions in them count from `start`."""
        pipeline = self._pipeline(spec)
        start, stop = checked_range(start, stop, self._size, self.width)
        with self._guard():
            batches = self._batches(pipeline, start, stop)
            parsing = Parsing(parser_of(pipeline), Job(width=self._width), batches)
            return Phrases(pipeline, parsing.finish(stop - start))

    @advising("compress")
    def compress(
        self, spec: Spec, start: int = 0, stop: int | None = None, *, store: bool = True
    ) -> bytes:
        """An `.lzl` file of a range. Its checksum takes a pass over the range's bytes.

        A loaded index may be forged, so its result is decoded once, and `CorruptError` is raised
        unless that gives the range.
        """
        pipeline, output = self._pipeline(spec), io.BytesIO()
        start, stop = checked_range(start, stop, self._size, self.width)
        with self._guard():
            phrases = self._batches(pipeline, start, stop)
            writer = Writer(output.write, pipeline, store=store, in_memory=True, phrases=phrases)
            for piece in self._pieces(start, stop):
                writer.write(memoryview(piece))
            writer.finish()
        if self._is_loaded:
            output.seek(0)
            _check_decodes(output, with_files(self._registry, files_used(pipeline)))
        return output.getvalue()

    @advising("index")
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the index with all its parts to a file, which appears whole or not at all."""
        with self._guard():
            file = self._indexed.as_file()
        write_file(path, file.pieces())

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        unit = "bytes" if self._width == 1 else f"symbols of {self._width} bytes"
        return f"<lzloom.TextIndex {self.spec} of {self._size:,} {unit}>"

    def _pipeline(self, spec: Spec) -> Pipeline:
        pipeline = self._pipelines.get(spec) if isinstance(spec, str) else None
        if pipeline is None:
            pipeline = widened(pipeline_on(self._component, spec, self._registry), self._width)
            if isinstance(spec, str) and len(self._pipelines) < _CACHED_SPECS:
                self._pipelines[spec] = pipeline
        return pipeline

    def _batches(self, pipeline: Pipeline, start: int, stop: int) -> Iterable[Batch]:
        if start == stop:
            return ()
        job = Job(self._size, width=self._width)
        return parser_of(pipeline).parse_range(self._state, start, stop, job)

    def _pieces(self, start: int, stop: int) -> Iterator[bytes]:
        step = WINDOW // self._width
        for first in range(start, stop, step):
            with self._guard():
                piece = self._state.extract(first, min(first + step, stop))
            yield piece


def indexed(index: TextIndex) -> Indexed:
    """What is behind the public class."""
    return index._indexed  # noqa: SLF001


def _check_decodes(file: io.BytesIO, registry: Registry) -> None:
    """The phrases and the checksum come from different parts of an index, which may disagree."""
    try:
        for _ in read_pieces(file, registry):
            pass
    except CorruptError as error:
        raise CorruptError(
            f"the index is not that of any text: its phrases do not spell the range ({error})"
        ) from error


class _Distrusting(CheckingBounds):
    """A file's checksums show that it is undamaged, not that its arrays form an index."""

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        super().__exit__(kind, error, traceback)
        if isinstance(error, IndexError | ZeroDivisionError | OverflowError):
            raise CorruptError(f"the parts of the index contradict each other: {error}") from error
        if isinstance(error, PluginError) and not error.__cause__:  # a kernel's failure has one
            raise CorruptError(f"the index is not that of any text, or else {error}") from error


@letting_go
@advising("index")
def build_index(
    data: Buffer,
    spec: str | Mapping[str, Any] | None = None,
    *,
    width: int = 1,
    registry: Registry | None = None,
) -> TextIndex:
    """Index any buffer. The spec is an index, such as `"cdawg"`; by default `suffix_array`.

    With a `width` of 2 or 4, the buffer is read as unsigned little-endian symbols of so many bytes.
    An index that `borrows_text` reads the buffer in place, so it must not change during the call.
    """
    registry, width = or_standard(registry), checked_width(width)
    component = index_of(spec, registry, width)
    if type(data) is not bytes:
        view = byte_view(data)
        data = view.toreadonly() if component.borrows_text else view.tobytes()
    text = as_symbols(data, width)
    state = component.create(text, Job(len(text), width=width))
    if width > 1 and not hasattr(state, "text") and type(state).extract is IndexState.extract:
        raise PluginError(f"the index {component.name!r} must keep its text, or define extract()")
    state.substrings()
    return TextIndex(Indexed(component, state, len(text), registry, width), is_loaded=False)


def index_of(spec: object, registry: Registry, width: int = 1) -> Index:
    """The component of a spec, or the registry's default one."""
    builder = resolver(registry).builder
    node = builder.default("index", Node(None)) if spec is None else from_spec(spec)
    component = builder.of_kind(node, "index")
    assert isinstance(component, Index)
    check_wide(component, width, builder.components)
    return component


@advising("index")
def load_index(path: str | os.PathLike[str], *, registry: Registry | None = None) -> TextIndex:
    """Map a saved index into memory, and verify its checksums. Raises `CorruptError`."""
    refuse_contents(path)
    with open(path, "rb") as file:
        return restore(IndexFile.read(mapped(file)), or_standard(registry))


def restore(file: IndexFile, registry: Registry) -> TextIndex:
    """Put an index together from its arrays, with components that are registered already."""
    with building("the index", file.plugins, resolver(registry).components):
        component = resolver(registry).builder.of_kind(from_data(file.index), "index")
        check_wide(component, file.width, resolver(registry).components)
    assert isinstance(component, Index)
    job = Job(file.size, width=file.width)
    with _Distrusting():
        state = component.restore(SavedIndex(file.size, file.arrays), job)
    return TextIndex(Indexed(component, state, file.size, registry, file.width), is_loaded=True)
