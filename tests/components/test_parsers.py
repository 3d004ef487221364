"""Parsers against the definitions, on every trie."""

import csv
import io
import itertools
import random

import pytest

import lzloom
from lzloom.plugin import Job
from support import matrix
from support.oracles import expected_phrases, phrases_of
from support.texts import EDGE_CASES, noise, prose, short_texts


@pytest.mark.parametrize(
    ("spec", "example"), [("lz78", "a·aa·b·ab·aaa·ba"), ("lzw", "a·aa·b·a·ba·aab·a")]
)
def test_examples_of_the_paper(spec, example):
    text = example.replace("·", "").encode()
    assert phrases_of(lzloom.factorize(text, spec), text) == example.encode().split("·".encode())


def test_columns_of_the_papers_examples():
    pairs = lzloom.factorize(b"aaababaaaba", "lz78").columns
    assert pairs["reference"].tolist() == [0, 1, 0, 1, 2, 3]
    assert bytes(pairs["byte"].tolist()) == b"aabbaa"
    codes = lzloom.factorize(b"aaababaaaba", "lzw").columns["code"]
    assert codes.tolist() == [97, 256, 98, 97, 258, 257, 97]


@pytest.mark.parametrize("spec", matrix.specs("parser"))
def test_agrees_with_the_definition(spec):
    parser = matrix.build(spec, "parser")
    for text in (*short_texts(40), *EDGE_CASES.values()):
        assert phrases_of(lzloom.factorize(text, spec), text) == expected_phrases(parser, text)


@pytest.mark.parametrize("spec", matrix.specs("parser"))
def test_cuts_make_no_difference(spec):
    rng = random.Random(1)
    text = prose(3000) + bytes(500) + noise(2000, letters=2)
    cuts = sorted({*rng.sample(range(len(text)), 60), *range(20), len(text)})
    stream = matrix.build(spec, "parser").start(Job())
    pieces = [memoryview(text)[start:stop] for start, stop in itertools.pairwise(cuts)]
    batches = [batch for piece in pieces for batch in stream.feed(piece)]
    batches += stream.finish()
    whole = lzloom.factorize(text, spec)
    assert [n for batch in batches for n in batch.lengths] == whole.lengths.tolist()
    for name, values in whole.columns.items():
        assert [v for batch in batches for v in batch.columns[name]] == values.tolist()


def corpus_counts(corpus, spec):
    with open(corpus / "expected.tsv", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["spec"] == spec]
    assert rows
    return {corpus / row["file"]: int(row["phrases"]) for row in rows}


@pytest.mark.parametrize("trie", matrix.specs("trie") if matrix.FULL else matrix.names("trie"))
@pytest.mark.parametrize("parser", ["lz78", "lzw"])
def test_counts_on_the_corpus(corpus, parser, trie):
    for path, count in corpus_counts(corpus, parser).items():
        assert len(lzloom.factorize(path.read_bytes(), f"{parser}: {{trie: {trie}}}")) == count


@pytest.mark.parametrize("spec", list(matrix.REGISTRY._builder.pipelines))
def test_named_pipelines_on_the_corpus(corpus, spec):
    for path in corpus_counts(corpus, "lzw"):
        text = path.read_bytes()
        assert lzloom.decompress(lzloom.compress(text, spec, store=False)) == text


@pytest.mark.parametrize("spec", ["lz78", "lzw"])
def test_a_file_is_the_same_whether_or_not_the_size_was_known(spec):
    text, file = prose(2_500_000), io.BytesIO()
    with lzloom.open(file, "wb", spec) as stream:
        stream.write(text)
    assert file.getvalue() == lzloom.compress(text, spec)
