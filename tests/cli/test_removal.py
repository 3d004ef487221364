"""`--rm` removes an input only when its contents are safe."""

import os
from pathlib import Path

import pytest

FAULTY = """
from lzloom.plugin import Transform, component

@component("faulty")
class Faulty(Transform):
    def encode(self, data):
        {encode}

    def decode(self, data):
        {decode}
"""


@pytest.mark.parametrize(
    ("encode", "decode", "message"),
    [
        ("return data[:9]", "return data", "kept, because its compressed form does not decode"),
        ("return data[:9]", "return 1 / 0", "ZeroDivisionError"),
        ("raise MemoryError", "pass", "out of memory"),
    ],
)
def test_a_faulty_plugin_costs_no_data(cli, book, encode, decode, message):
    Path("faulty.py").write_text(FAULTY.format(encode=encode, decode=decode))
    status, _, err = cli("--plugin", "faulty.py", "compress", "-p", "faulty", "--rm", "book")
    assert status == 1 and message in err and "Traceback" not in err
    assert sorted(os.listdir()) == ["book", "faulty.py"]
    assert Path("book").read_bytes() == book


@pytest.mark.parametrize(
    ("name", "message"), [("book", "changed while it was read"), ("book.lzl", "exists")]
)
def test_what_another_writer_does_meanwhile_survives(cli, book, name, message):
    encode = f"with open({name!r}, 'ab') as file: file.write(b'more')\n        return data"
    Path("faulty.py").write_text(FAULTY.format(encode=encode, decode="return data"))
    status, _, err = cli("--plugin", "faulty.py", "compress", "-p", "faulty", "--rm", "book")
    assert status == 1 and message in err
    assert Path(name).read_bytes().endswith(b"more")
    assert sorted(os.listdir()) == ["book", "book.lzl", "faulty.py"]


def test_the_later_of_rm_and_keep_wins(cli, book):
    assert cli("compress", "--rm", "-k", "book").status == 0
    assert os.path.exists("book")
    assert cli("compress", "-f", "--keep", "--rm", "book").status == 0
    assert os.listdir() == ["book.lzl"]


def test_a_link_is_kept(cli, book):
    os.symlink("book", "link")
    status, _, err = cli("compress", "--rm", "link")
    assert status == 0 and "link: kept" in err
    assert sorted(os.listdir()) == ["book", "link", "link.lzl"]


def test_an_input_that_went_into_a_named_pipe_is_kept(cli, book):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        status, _, err = cli("compress", "--rm", "book", "-o", "pipe")
        assert pipe.read() == cli("compress", "-c", "book").out
    assert status == 0 and "book: kept" in err
    assert Path("pipe").is_fifo()
