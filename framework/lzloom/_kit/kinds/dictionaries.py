"""Tries, tables and stabbing structures, against a dict."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lzloom._kernels.kernel import CheckingBounds
from lzloom._kit import samples
from lzloom._kit.check import Check, build, expect
from lzloom._kit.kinds.indexes import SortedSuffixes
from lzloom._model.tries import Demand
from lzloom._registry.registry import Registry


def trie_checks(spec: str, size: int) -> Iterator[Check]:
    """The checks of a trie alone."""
    yield Check("edges against a dict", spec, _edges, samples.texts(size))


def table_checks(spec: str, size: int) -> Iterator[Check]:
    """The checks of a table alone."""
    yield Check("(key, value) entries against a dict", spec, _entries, samples.entries(size // 2))


def stabbing_checks(spec: str, size: int) -> Iterator[Check]:
    """The checks of a stabbing structure alone."""
    yield Check("longest entries against a dict", spec, _longest, samples.texts(size // 20))


def _make_room(state: Any, *wish: int) -> None:
    if not state.has_room(*wish):
        state.make_room(*wish)
        expect(f"has_room{wish} after make_room", bool(state.has_room(*wish)), True)


def _check_space(state: Any) -> None:
    wrong = {part: size for part, size in state.space().items() if int(size) != size or size < 0}
    expect("space(), less its parts with a number of bytes,", wrong, {})


def _edges(registry: Registry, spec: str, text: bytes) -> None:
    """Insert the LZ78 phrases of the text. A parser may reserve ids, so some are skipped."""
    edges: dict[tuple[int, int], int] = {}
    spelling, node, child = {0: b""}, 0, 0
    with CheckingBounds():
        trie = build(registry, spec, "trie").start(Demand())
        for byte in text:
            wanted = edges.get((node, byte), 0)
            expect(f"lookup({node}, {byte})", trie.lookup(node, byte) or 0, wanted)
            if not wanted:
                child += 100 if len(edges) % 4 == 3 else 1
                _make_room(trie, child)
                trie.insert(node, byte, child)
                edges[node, byte], spelling[child] = child, spelling[node] + bytes([byte])
            node = wanted
        for (node, byte), child in edges.items():
            expect(f"in the end, lookup({node}, {byte})", trie.lookup(node, byte) or 0, child)
            for tail in (b"", b"\0\0"):
                if not tail or (child, 0) not in edges:
                    path = b"?" + spelling[child]
                    found = tuple(trie.match(path + tail, 1, 0))
                    expect(f"match({path + tail!r}, 1, 0)", found, (child, len(path)))
        _check_space(trie)


def _entries(registry: Registry, spec: str, entries: list[tuple[int, int]]) -> None:
    known: dict[int, int] = {}
    max_key = max_value = 0
    with CheckingBounds():
        table = build(registry, spec, "table").create(Demand())
        for key, value in entries:
            expect(f"get({key})", table.get(key) or 0, known.get(key, 0))
            if key not in known:
                max_key, max_value = max(max_key, key), max(max_value, value)
                _make_room(table, max_key, max_value)
                table.put(key, value)
                known[key] = value
        for key in known:
            for near in (key, key ^ 1, key ^ 1 << 32):
                expect(f"in the end, get({near})", table.get(near) or 0, known.get(near, 0))
        _check_space(table)


def _longest(registry: Registry, spec: str, text: bytes) -> None:
    """Add slices of the text, of lengths in no order, and ask before each."""
    suffixes = SortedSuffixes(text)
    known: dict[bytes, int] = {}
    with CheckingBounds():
        state = build(registry, spec, "stabbing").create(len(text))
        for start in range(len(text)):
            entry = text[start : start + 1 + (5 * start + text[start]) % 9]
            first, stop = suffixes.interval(entry)
            for rank, string in (suffixes.rank(start), text[start:]), (first, entry):
                fits = [n for n in range(1, min(len(string), 9) + 1) if string[:n] in known]
                wanted = (fits[-1], known[string[: fits[-1]]]) if fits else (0, 0)
                found = tuple(state.longest(rank, len(string)))
                expect(f"longest({rank}, {len(string)})", found, wanted)
            _make_room(state)
            state.add(first, stop, len(entry), start + 1)
            known.setdefault(entry, start + 1)
        _check_space(state)
