"""The steps that an index counts, from a plugin to the report."""

import collections
import random

import lzloom

PLUGIN = """
from lzloom.plugin import Index, IndexState, Substrings, component, operations

@component("counting")
class Counting(Index):
    offers = operations(Substrings)

    def create(self, text, job):
        return Letters(text)

class Letters(IndexState):  # of a text with ascending bytes
    def __init__(self, text):
        self.text = text

    def rank(self, position):
        return position

    def byte(self, position):
        return self.text[position]

    def interval(self, start, length, rank):
        return rank, rank + 1

    def query_steps(self, positions):
        return positions % 3 * 2
"""
EXPERIMENT = """
task: query
plugins: [counting.py]
inputs: [text]
pipelines: [lz78]
indexes: [counting]
queries: {length: 1, count: 20}
"""


def test_the_steps_of_a_plugin_are_tallied_over_the_starts_of_the_ranges(tmp_path):
    (tmp_path / "counting.py").write_text(PLUGIN)
    (tmp_path / "text").write_bytes(bytes(range(100)))
    (tmp_path / "steps.yaml").write_text(EXPERIMENT)
    (row,) = lzloom.run(tmp_path / "steps.yaml", tmp_path / "out")
    pick = random.Random(0)
    expected = collections.Counter(pick.randint(0, 99) % 3 * 2 for _ in range(20))
    assert row["steps"] == {str(steps): count for steps, count in expected.items()}
