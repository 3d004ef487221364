"""The command `index`, and the commands that take its files."""

import json
import os
from pathlib import Path

import pytest

import lzloom


@pytest.fixture
def saved(cli, book):
    assert cli("index", "book", "-o", "saved") == (0, b"", "")


def test_a_range_of_an_index_and_of_a_file(cli, book, saved):
    for more in (["--count"], ["--format", "csv"], []):
        arguments = ["-p", "lzd", "--range", "100:1KiB", *more]
        result = cli("factorize", "--index", "saved", *arguments)
        assert result == cli("factorize", "book", *arguments) and result.status == 0
    count = cli("factorize", "--index", "saved", "-p", "lzd", "--range", "100:", "--count").out
    assert int(count) == len(lzloom.factorize(book[100:], "lzd"))


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--index", "saved", "--range", "5:20001"], 1, "20000 bytes"),
        (["book", "--range", "5:4"], 1, "20000 bytes"),
        (["--index", "saved", "--range", "5"], 2, "START:STOP"),
        (["--index", "saved", "--range", "-1:5"], 2, "START:STOP"),
        (["--index", "saved", "book"], 2, "exclude each other"),
        (["--index", "book"], 1, "not a saved lzloom index"),
    ],
)
def test_wrong_queries(cli, saved, arguments, status, cause):
    result = cli("factorize", "-p", "lzd", *arguments)
    assert result[:2] == (status, b"") and cause in result.err


def test_info_and_test(cli, saved):
    facts = json.loads(cli("info", "saved", "--json").out)
    assert (facts["original_bytes"], facts["parts"]["suffixes"]) == (20_000, 80_000)
    assert 0 < os.path.getsize("saved") - facts["index_bytes"] < 1000
    assert b"{suffix_array: {wide: false}}" in cli("info", "saved").out
    assert cli("test", "saved") == (0, b"saved: ok, 20,000 bytes\n", "")
    Path("cut").write_bytes(Path("saved").read_bytes()[:-1])
    assert all("cut short" in cli(command, "cut").err for command in ("info", "test"))


def test_nothing_is_overwritten_or_left_behind(cli, book, saved):
    assert "already exists" in cli("index", "book", "-o", "saved").err
    assert "the input itself" in cli("index", "book", "-fo", "book").err
    assert cli("index", "book", "-i", "lz78", "-o", "other").status == 2
    assert cli("index", "book", "-i", "suffix_tree", "-fo", "saved").status == 0
    assert lzloom.load_index("saved").extract() == Path("book").read_bytes() == book
    assert sorted(os.listdir()) == ["book", "saved"]
