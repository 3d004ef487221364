"""What `test`, `info`, `factorize` and `--stats` print."""

import csv
import json
import re
import zlib
from pathlib import Path

import pytest

import lzloom
from support.texts import noise, prose


def test_test(cli, book):
    blob = lzloom.compress(book)
    Path("good").write_bytes(blob)
    Path("bad").write_bytes(blob + b"junk")
    status, out, err = cli("test", "bad", "good")
    assert (status, out) == (1, b"good: ok, 20,000 bytes\n") and "bad: junk follows" in err
    assert cli("test", "-q", "good") == (0, b"", "")


def test_info(cli, book):
    first, second = lzloom.compress(book, "lz78"), lzloom.compress(noise(500), "lzw")
    Path("one").write_bytes(first)
    Path("two").write_bytes(first + second)
    Path("nothing").write_bytes(lzloom.compress(b""))
    one, two = (json.loads(cli("info", name, "--json").out) for name in ("one", "two"))
    assert one["spec"] == str(lzloom.Registry().pipeline("lz78"))
    assert one["members"][0]["crc32"] == f"{zlib.crc32(book):08x}"
    assert (two["spec"], two["original_bytes"], two["stored_bytes"]) == (None, 20_500, 500)
    assert two["compressed_bytes"] == len(first + second)
    assert one["spec"].encode() in cli("info", "one").out
    assert b"\nmember 2: 500 bytes" in cli("info", "two").out
    assert cli("info", "nothing").out.startswith(b"nothing: 0 bytes")
    assert cli("info", "book")[:2] == (1, b"")


@pytest.mark.parametrize("size", [0, 40_000])
def test_factorize_formats_agree_with_the_library(cli, size):
    Path("text").write_bytes(prose(size))
    phrases = lzloom.factorize(prose(size), "lz78")
    columns = {"start": phrases.starts, "length": phrases.lengths} | phrases.columns
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def shown(*flags):
        return cli("factorize", "text", "-p", "lz78", *flags).out.decode()

    assert shown("--count") == f"{len(rows)}\n"
    assert json.loads(shown("--format", "json")) == rows
    table = csv.DictReader(shown("--format", "csv").splitlines())
    assert [{name: int(value) for name, value in row.items()} for row in table] == rows
    assert len(shown("--format", "table").splitlines()) == 1 + len(rows)


def test_factorize_text(cli):
    lines = cli("factorize", "-p", "lz78", "--text", "aaab\n\udcff").out.decode().splitlines()
    assert lines[0] == r"a·aa·b·\n·\xff"
    assert lines[2].split() == ["#", "start", "length", "reference", "byte", "phrase"]
    assert lines[4].split() == ["2", "1", "2", "1", "97", "aa"]
    assert cli("factorize", "-p", "lzw", "--text", "", "--count").out == b"0\n"


@pytest.mark.parametrize("name", ["missing", ""])
def test_factorize_a_missing_file(cli, name):
    assert cli("factorize", "-p", "lzw", name)[:2] == (1, b"")


def test_stats_go_to_standard_error(cli, book):
    count = f"{len(lzloom.factorize(book, 'lzw')):,} phrases"
    _, blob, packing = cli("compress", "-c", "--stats", "-p", "lzw", "book")
    Path("book.lzl").write_bytes(blob)
    _, text, unpacking = cli("decompress", "-c", "--stats", "book.lzl")
    assert (blob, text) == (lzloom.compress(book, "lzw"), book)
    assert f"20,000 -> {len(blob):,} bytes" in packing
    for report in (packing, unpacking):
        assert count in report
        assert re.search(r"^total +[\d.]+ s +[\d.]+ [MG]iB$", report, re.MULTILINE)
