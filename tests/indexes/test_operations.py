"""The operations of every index, against their protocols, their table and a plain search."""

import inspect
import random
from pathlib import Path

import numpy as np
import pytest

from lzloom import plugin
from lzloom.plugin import Job, kernel, operations
from support import matrix
from support.texts import short_texts

INDEXES = matrix.names("index")
PROTOCOLS = {
    operation: name
    for name in plugin.__all__
    if name == "Substrings" or (name.startswith("Has") and name[3].isupper())
    for operation in operations(getattr(plugin, name))
}


def offering(operation):
    return [name for name in INDEXES if operation in matrix.COMPONENTS[name].offers]


def create(name, text):
    return matrix.build(name, "index").create(text, Job())


def test_every_offer_has_a_protocol():
    assert {offer for name in INDEXES for offer in matrix.COMPONENTS[name].offers} == set(PROTOCOLS)


def test_the_table_of_operations_is_that_of_the_registry():
    page = (Path(__file__).parents[2] / "docs" / "index-operations.md").read_text("utf-8")
    lines = page[page.index("| Operation |") :].split("\n\n")[0].splitlines()
    head, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    assert sorted(head[3:]) == INDEXES
    assert {row[0]: row[1] for row in rows} == PROTOCOLS
    for operation, _, _, *costs in rows:
        listed = [name for name, cost in zip(head[3:], costs, strict=True) if cost]
        assert sorted(listed) == offering(operation), operation


def assert_follows(value, protocol):
    for name in operations(protocol):
        wanted = list(inspect.signature(getattr(protocol, name)).parameters)[1:]
        assert list(inspect.signature(getattr(value, name)).parameters) == wanted, name
    assert all(hasattr(value, name) for name in inspect.get_annotations(protocol))


@pytest.mark.parametrize("name", INDEXES)
def test_what_is_offered_follows_its_protocol(name):
    index = create(name, b"banana")
    assert_follows(index.substrings(), plugin.Substrings)
    for offer in set(matrix.COMPONENTS[name].offers) - set(operations(plugin.Substrings)):
        protocol = getattr(plugin, PROTOCOLS[offer])
        assert_follows(index, protocol)
        result, gives = getattr(index, offer)(), getattr(protocol, offer).__annotations__["return"]
        if gives == "Array":
            assert isinstance(result, np.ndarray)
        elif hasattr(plugin, gives):
            assert_follows(result, getattr(plugin, gives))
        if gives == "SuccinctTree":
            assert_follows(result.shape, plugin.TreeShape)
            assert_follows(result.order, plugin.Permutation)


def naive_match(text, pattern):
    length = max(n for n in range(len(pattern) + 1) if pattern[:n] in text)
    order = sorted(range(len(text)), key=lambda start: text[start:])
    found = [rank for rank, start in enumerate(order) if text.startswith(pattern[:length], start)]
    return (length, order[found[0]], found[0], found[-1] + 1) if length else (0, 0, 0, len(text))


@kernel
def match_in_a_kernel(matcher, pattern, start):
    return matcher.match(pattern, start)


@pytest.mark.parametrize("name", offering("matcher"))
def test_matches_of_outside_patterns(name):
    rng = random.Random(0)
    for text in (b"", b"\0", b"\xff\0\xff\0\0", b"a" * 40, *short_texts(30)):
        matcher = create(name, text).matcher()
        noise = bytes(rng.choices(text + b"\0\xff", k=8))
        for pattern in (b"", text + text[:3], text[len(text) // 2 :] + noise + text[:9]):
            for start in range(len(pattern) + 1):
                wanted = naive_match(text, pattern[start:])
                assert tuple(matcher.match(pattern, start)) == wanted
                assert tuple(match_in_a_kernel(matcher, pattern, start)) == wanted


@pytest.mark.parametrize("start", [-1, 4])
def test_a_match_must_start_in_its_pattern(start):
    with pytest.raises(ValueError, match="start of a match"):
        create("suffix_array", b"banana").matcher().match(b"ana", start)
