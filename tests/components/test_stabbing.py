"""Stabbing-max structures against a dict of strings."""

import bisect
import random

import pytest

from support import matrix
from support.texts import fibonacci, noise


@pytest.mark.parametrize("spec", matrix.specs("stabbing"))
@pytest.mark.parametrize("text", [bytes(300), fibonacci(900), noise(2000, letters=3)], ids=len)
def test_the_longest_prefix_of_a_string(spec, text):
    rng = random.Random(4)
    suffixes = sorted(text[start:] for start in range(len(text)))

    def ranks(string):
        arguments = {"a": suffixes, "x": string, "key": lambda suffix: suffix[: len(string)]}
        return bisect.bisect_left(**arguments), bisect.bisect_right(**arguments)

    def expected(string):
        prefixes = (string[:n] for n in range(min(len(string), 40), -1, -1))
        return next((len(prefix), known[prefix]) for prefix in prefixes if prefix in known)

    entries, known = matrix.build(spec, "stabbing").create(len(text)), {b"": 0}
    for entry in range(1, 3000):
        rank = rng.randrange(len(text))
        string = suffixes[rank][: rng.randint(1, 40)]
        assert entries.longest(rank, len(text)) == expected(suffixes[rank])
        assert entries.longest(ranks(string)[0], len(string)) == expected(string)
        if not entries.has_room():
            entries.make_room()
        entries.add(*ranks(string), len(string), entry)
        known.setdefault(string, entry)
    assert 16 * len(known) < sum(entries.space().values()) < 64 * len(known)
