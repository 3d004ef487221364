"""The steps that an index counts, from a plugin to the report."""

import collections
import random

import pytest

import lzloom
from lzloom._experiments.report.charts import chart_of
from lzloom._experiments.report.columns import record_of
from lzloom._experiments.report.keys import read_views
from lzloom._spec.tree import from_yaml
from support import rows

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


def plot(keys, task="query"):
    return read_views(from_yaml(f"plots: [{keys}]", "e.yaml"), task, [], "").plots[0]


@pytest.mark.parametrize(
    ("y", "shares"), [("share", [0.75, 0.25]), ("cumulative_share", [0.75, 1])]
)
def test_a_plot_has_a_line_for_each_case_that_counts_steps(y, shares):
    tallies = {"a": {"10": 1, "2": 3}, "b": {"5": 8}, "c": None}
    records = [record_of(rows.row(name, task="query", steps=s)) for name, s in tallies.items()]
    assert [record["mean_steps"] for record in records] == [4, 5, None]
    chart = chart_of(plot(f"{{x: steps, y: {y}}}"), records)
    (points,) = chart.panels.values()
    found = [(point.series, point.x.value, point.y.value) for point in points]
    assert found == [("a", 2, shares[0]), ("a", 10, shares[1]), ("b", 5, 1)]
    assert chart.notes == ["Not drawn: 1 of 3 cases, with no value on these axes."]


@pytest.mark.parametrize(
    ("keys", "task", "message"),
    [
        ("{x: steps, y: seconds}", "query", "does not fit here"),
        ("{x: input, y: share}", "query", "x: steps"),
        ("{x: steps, y: share}", "compress", "'steps'"),
    ],
)
def test_steps_and_shares_go_only_together(keys, task, message):
    with pytest.raises(lzloom.SpecError, match=message):
        plot(keys, task)
