"""The command `extract`, and what is shown of access and heights."""

import json
import re

import pytest

import lzloom


@pytest.mark.parametrize(("spec", "access"), [("seekable", "random"), ("lzw", "forward")])
def test_extract_and_info(cli, book, spec, access):
    cli("compress", "-p", spec, "book")
    for span, part in {"5:1KiB": book[5:1024], ":3": book[:3], "19990:": book[-10:]}.items():
        assert cli("extract", "book.lzl", span) == (0, part, "")
    assert cli("extract", "book.lzl", "1GiB:2GiB") == (0, b"", "")
    assert json.loads(cli("info", "book.lzl", "--json").out)["access"] == access
    assert re.search(f"access +{access}", cli("info", "book.lzl").out.decode())


@pytest.mark.parametrize(("arguments", "status"), [("book 1:2", 1), ("book 2:1", 2), ("book 2", 2)])
def test_wrong_extracts(cli, book, arguments, status):
    assert cli("extract", *arguments.split())[:2] == (status, b"")


@pytest.mark.parametrize("spec", ["lz77", "lzhb: {height: 3}"])
def test_heights_are_shown(cli, book, spec):
    phrases = lzloom.factorize(book, spec)
    greatest, mean = phrases.max_height, phrases.mean_height
    stats = cli("compress", "--stats", "-p", spec, "book").err
    assert f"{greatest} greatest height, {round(mean, 2)} mean height" in stats
    assert (
        f"height {greatest}, mean height {mean:.2f}"
        in cli("factorize", "book", "-p", spec).out.decode()
    )
