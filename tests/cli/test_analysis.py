"""The commands `measure` and `generate`, and what is said of indexes."""

import json

import lzloom


def test_measure(cli, book):
    figures = json.loads(cli("measure", "book", "--json").out)
    assert figures == lzloom.measure(book)
    table = cli("measure", "book").out.decode()
    assert [line.split()[0] for line in table.splitlines()] == list(figures)
    assert "20,000" in table
    assert cli("measure", "missing")[:2] == (1, b"")


def test_generate(cli):
    assert cli("generate", "fibonacci: {length: 8}") == (0, b"abaababa", "")
    status, out, err = cli("generate", "fibonaci: {length: 8}")
    assert (status, out) == (2, b"") and "'fibonacci'" in err
    status, out, err = cli("generate", "mutated: {length: 8, file: missing}")
    assert (status, out) == (1, b"") and "missing" in err


def test_describe_shows_the_pairs(cli):
    assert "lexparse.index" in cli("describe", "suffix_array").out.decode()
    assert "lexparse.index" not in cli("describe", "succinct").out.decode()
    assert "offers phi: suffix_array, suffix_tree" in cli("describe", "lexparse").out.decode()


def test_a_pair_that_cannot_work(cli):
    status, _, err = cli("factorize", "--text", "ab", "-p", "lexparse: {index: succinct}")
    assert status == 2
    assert "'succinct' lacks phi" in err and "suffix_array, suffix_tree" in err
