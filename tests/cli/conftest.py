import logging
import os
from pathlib import Path
from typing import NamedTuple

import pytest

from lzloom._cli.app import execute
from support.texts import prose


class Result(NamedTuple):
    status: int
    out: bytes
    err: str


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def book():
    """The contents of the file `book` in the current folder."""
    text = prose(20_000)
    Path("book").write_bytes(text)
    return text


@pytest.fixture
def cli(capfdbinary):
    """Runs a command line in this process, which saves starting one."""

    def call(*args):
        status = execute(list(map(os.fspath, args)))
        out, err = capfdbinary.readouterr()
        return Result(status, out, err.decode())

    logger = logging.getLogger("lzloom")
    level = logger.level
    yield call
    logger.setLevel(level)
