"""The format page and the stored files hold."""

import re
from pathlib import Path

import pytest

import lzloom
from lzloom._container.reader import survey
from lzloom._spec.canonical import parts
from support import matrix, reference_decoder
from support.texts import noise, prose

ROOT = Path(__file__).parents[2]
FIXTURES = sorted((ROOT / "tests" / "fixtures").glob("*.lzl"))


BOUNDED = [
    f"{parser}: {{max_phrases: 700, when_full: {rule}}}"
    for parser in ("lz78", "lzw")
    for rule in ("reset", "freeze")
]


@pytest.mark.parametrize("spec", ["lz78", "lzw", "bit", "lz77", "lz77: {classic: true}", *BOUNDED])
def test_a_decoder_written_from_the_page(spec):
    texts = [b"", prose(30_000 if "lz77" in spec else 400_000), noise(70_000), b"a" * 999]
    blobs = [lzloom.compress(t, spec, store=store) for t in texts for store in (False, True)]
    assert reference_decoder.decode(b"".join(blobs)) == b"".join(text * 2 for text in texts)


def test_the_pages_example():
    block = (ROOT / "docs" / "format.md").read_text("utf-8").split("```text\n06")[1].split("```")[0]
    run = bytes.fromhex("".join(re.split("   +", line)[0] for line in f"06{block}".splitlines()))
    assert b"\x02%c\0\0%s" % (len(run), run) in lzloom.compress(b"aaababaaaba", "lz78", store=False)


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.name)
def test_stored_files_open(path):
    assert lzloom.decompress(path.read_bytes()) == (path.parent / "original.bin").read_bytes()


def test_every_decoder_has_a_stored_file():
    used = set()
    for path in FIXTURES:
        with path.open("rb") as file:
            for member in survey(file):
                chain = member.header.decoders(matrix.COMPONENTS)
                used |= {part.name for stage in chain for part in parts(stage)}
    assert used >= {
        name for kind in ("family", "encoder", "transform") for name in matrix.names(kind)
    }
