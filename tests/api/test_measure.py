"""`measure` against the definitions of its figures."""

import itertools
import math
from collections import Counter, defaultdict

import pytest

import lzloom
from support import oracles
from support.texts import fibonacci, prose, short_texts


def entropy(text, order):
    following = defaultdict(Counter)
    for i in range(order, len(text)):
        following[text[i - order : i]][text[i]] += 1
    bits = sum(n * math.log2(c.total() / n) for c in following.values() for n in c.values())
    return bits / max(1, len(text))


def bwt_runs(text):
    marked = [*text, -1]
    order = sorted(range(len(marked)), key=lambda i: marked[i:])
    return len(list(itertools.groupby(marked[i - 1] for i in order)))


def cdawg_edges(text):
    """The right extensions of the maximal repeats, the empty string among them."""
    marked, before, after = [-2, *text, -1], defaultdict(set), defaultdict(set)
    for start, stop in itertools.combinations_with_replacement(range(len(text) + 1), 2):
        before[text[start:stop]].add(marked[start])
        after[text[start:stop]].add(marked[stop + 1])
    return sum(len(after[s]) for s in after if not s or min(len(before[s]), len(after[s])) > 1)


def delta(text):
    size = len(text)
    counts = ({text[i : i + k] for i in range(size - k + 1)} for k in range(1, size + 1))
    return max((len(strings) / k for k, strings in enumerate(counts, 1)), default=0)


def test_every_figure():
    for text in (b"", b"a", b"aa", b"\0\xff", fibonacci(200), prose(200), *short_texts(40, 60)):
        assert lzloom.measure(text) == pytest.approx(
            {
                "n": len(text),
                "sigma": len(set(text)),
                **{f"h{order}": entropy(text, order) for order in range(4)},
                "z77": len(oracles.lz77(text)),
                "z78": len(oracles.lz78(text)),
                "v": len(oracles.lexparse(text)),
                "r": bwt_runs(text),
                "e": cdawg_edges(text),
                "delta": delta(text),
            }
        ), text
