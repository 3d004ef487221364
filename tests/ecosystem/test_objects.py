"""Pickles, notebooks and data frames."""

import copy
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import lzloom
from support import matrix

PLUGIN = """
from lzloom.plugin import trie

@trie("mine")
class Mine(dict):
    def lookup(self, node, byte): return self.get((node, byte))
    def insert(self, node, byte, child): self[node, byte] = child
"""
USER = """
import pickle, sys
pipeline, registry = pickle.load(sys.stdin.buffer)
import lzloom
print(len(lzloom.factorize(b"aaababaaaba", pipeline)), registry.pipeline("named") == pipeline)
"""


def test_every_pipeline_pickles():
    for pipeline in map(matrix.REGISTRY.pipeline, matrix.pipelines()[:: matrix.quick(5, 1)]):
        assert pickle.loads(pickle.dumps(pipeline)) == pipeline == copy.deepcopy(pipeline)


def test_a_pickle_carries_loose_files(tmp_path):
    files = {
        tmp_path / "mine.py": PLUGIN,
        tmp_path / "r.yaml": "pipelines: {named: 'lz78: {trie: mine}'}",
    }
    for path, text in files.items():
        path.write_text(text)
    registry = lzloom.Registry(plugins=tmp_path / "mine.py", files=tmp_path / "r.yaml")
    for path in files:
        path.unlink()
    sent = pickle.dumps((registry.pipeline("named"), registry))
    assert subprocess.check_output([sys.executable, "-c", USER], input=sent).split() == [
        b"6",
        b"True",
    ]
    assert b"Mine" not in pickle.dumps(registry.pipeline("lz78"))


def cells(phrases):
    table = ElementTree.fromstring(phrases._repr_html_())
    return [[cell.text for cell in row] for row in table.iter("tr")]


def test_phrases_as_a_table():
    head, *rows = cells(lzloom.factorize(b"aab", "lz78"))
    assert head == [None, "start", "length", "reference", "byte"]
    assert rows == [["0", "0", "1", "0", "97"], ["1", "1", "2", "1", "98"]]
    rows = cells(lzloom.factorize(bytes(range(100)), "lz78"))
    assert (len(rows), rows[11][0], rows[-1][-1]) == (22, "…", "99")
    assert len(cells(lzloom.factorize(b"", "lz78"))) == 1


@pytest.mark.parametrize("parser", ["lz78", "lzw", "lz77", "lzss"])
def test_columns_make_a_data_frame(parser):
    phrases = lzloom.factorize(b"abracadabra" * 9, parser)
    frame = pytest.importorskip("pandas").DataFrame(phrases.columns, index=phrases.starts)
    assert frame.shape == (len(phrases), len(phrases.columns))
