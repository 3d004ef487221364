"""Cases in real processes."""

import gzip
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import lzloom
from lzloom._cli.app import execute
from support import oracles
from support.command import command
from support.texts import prose

TEXT = prose(30_000)
FIXTURES = Path(__file__).parents[1] / "fixtures"
TRANSFORMS = """
import os, signal, time
from typing import Literal
from lzloom.plugin import Transform, component

@component("acts")
class Acts(Transform):
    way: Literal["well", "dies", "hangs", "lies", "raises", "hoards", "waits"] = "well"

    def encode(self, data):
        print("chatter")
        with open("log", "a") as log:
            log.write(f"{self.way} {len(data)} {os.getpid()}\\n")
        if self.way == "dies":
            os.kill(os.getpid(), signal.SIGSEGV)
        if self.way == "hangs" or (self.way == "waits" and not os.path.exists("go")):
            time.sleep(100)
        if self.way == "raises":
            raise KeyError("oops")
        hoard = b"x" * (300 << 20 if self.way == "hoards" else 40 << 20)
        return data

    def decode(self, data):
        return data[::-1] if self.way == "lies" else data
"""


@pytest.fixture
def run(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)
    Path("book").write_bytes(TEXT)
    Path("acts.py").write_text(TRANSFORMS)

    def rows(text, **options):
        Path("e.yaml").write_text(f"inputs: [book]\nplugins: [acts.py]\n{text}")
        return lzloom.run("e.yaml", "out", quiet=True, **options)

    return rows


def saved(name="results"):
    return [json.loads(line) for line in Path(f"out/{name}.jsonl").read_text().splitlines()]


def test_compressing(run):
    lzw, acts = run("pipelines: [lzw, acts]\nrepeat: 3")
    assert saved() == [lzw, acts]
    assert (lzw["status"], lzw["verified"], lzw["version"]) == ("ok", True, 1)
    assert lzw["compressed_bytes"] == len(lzloom.compress(TEXT, "lzw"))
    assert lzw["phrases"] == len(oracles.lzw(TEXT))
    assert list(lzw["parts"]) == ["header", "lzw/bit/code", "lzw/bit/framing", "framing"]
    assert sum(lzw["parts"].values()) == lzw["compressed_bytes"]
    assert lzw["seconds"] == sorted(lzw["rounds"])[1]
    assert list(lzw["phases"]) == ["lzw", "bit", "container"]
    assert sum(lzw["phases"].values()) == pytest.approx(lzw["seconds"])
    assert lzw["versions"]["lzloom"] == lzloom.__version__
    assert lzw["machine"]["cores"] == os.cpu_count()
    if sys.platform == "linux":
        assert 39 << 20 < acts["memory_bytes"] < 45 << 20
        assert acts["decode_memory_bytes"] < 5 << 20
    assert str(os.getpid()) not in Path("log").read_text().split()


def test_an_input_of_wide_symbols(run):
    Path("e.yaml").write_text("inputs: [book, {path: book, width: 2}]\npipelines: [lzmw]")
    narrow, wide = lzloom.run("e.yaml", "out", quiet=True)
    assert (narrow["width"], wide["width"], wide["input"]) == (1, 2, "book (width 2)")
    assert wide["phrases"] == len(lzloom.factorize(TEXT, "lzmw", width=2)) != narrow["phrases"]
    assert wide["verified"] and wide["key"] != narrow["key"]


def test_a_process_that_compiled_is_replaced(run, monkeypatch):
    monkeypatch.setenv("LZLOOM_CACHE_DIR", os.path.abspath("cold"))
    (row,) = run("pipelines: [[acts, mtf]]\nmemory_limit: 160MiB\nmin_time: 0")
    calls = [line.split()[1:] for line in Path("log").read_text().splitlines()]
    assert [size for size, _ in calls] == ["16384", "16384", "30000"]
    assert calls[0][1] != calls[1][1] == calls[2][1]
    assert row["status"] == "ok"


def test_factorizing_and_querying(run):
    (row,) = run("task: factorize\npipelines: [lz77]")
    phrases = lzloom.factorize(TEXT, "lz77")
    assert (row["phrases"], row["max_height"]) == (len(phrases), phrases.max_height)
    assert row["compressed_bytes"] is None

    queries = "task: query\nqueries: {length: 500, count: 2, seed: 7}\n"
    (row,) = run(queries + "pipelines: [lz78]\nindexes: [suffix_array]")
    pick = random.Random(7)
    starts = [pick.randint(0, len(TEXT) - 500) for _ in range(2)]
    assert row["phrases"] == sum(len(oracles.lz78(TEXT[s : s + 500])) for s in starts) / 2
    assert row["pipeline"] == "lz78 on suffix_array"
    assert row["index_bytes"] == sum(row["space"].values()) > len(TEXT)

    (row,) = run(queries + "pipelines: [blocks: {size: 1KiB, pipeline: zlib}]")
    assert (row["status"], row["verified"]) == ("ok", True)
    assert row["build_seconds"] > 0 < row["seconds"]
    assert len(saved("superseded")) == 2


def test_a_failure_is_a_row_and_the_rest_goes_on(run, capfd):
    text = (
        "pipelines: [acts: {way: $way}]\nmatrix: {way: [dies, hangs, lies, raises, hoards, well]}\n"
        "timeout: 3s\nmemory_limit: 250MiB\nstore: false"
    )
    rows = run(text)
    statuses = ["crash", "timeout", "mismatch", "error", "memory", "ok"]
    assert [row["status"] for row in rows] == statuses
    causes = [
        "SIGSEGV",
        "more than 3 s",
        "round trip",
        "KeyError: 'oops' (at acts.py:",
        "250.0 MiB",
    ]
    assert all(cause in row["reason"] for cause, row in zip(causes, rows, strict=False))
    assert execute(["run", "e.yaml", "-o", "out"]) == 1
    assert "{way: dies}: crash: its process was ended by SIGSEGV" in capfd.readouterr().err
    assert saved() == rows
    for again in (run(text, dry_run=True, retry=True), run(text.replace("3s", "4"), dry_run=True)):
        assert [row["status"] for row in again] == ["pending"] * 5 + ["ok"]


@pytest.mark.skipif(not shutil.which("gzip"), reason="needs gzip")
def test_outside_commands(run):
    rows = run("""
commands:
  - {label: gzip, compress: [gzip, -n, -$level], decompress: [gzip, -d]}
  - {compress: [mv, "{input}", "{output}"], decompress: [head, -c, 9]}
  - [echo, "a; touch b"]
  - [gzip, --no-such-flag]
matrix: {level: [6]}
repeat: 2
""")
    assert [row["status"] for row in rows] == ["ok", "mismatch", "ok", "crash"]
    assert rows[0]["compressed_bytes"] == pytest.approx(len(gzip.compress(TEXT, 6)), rel=0.02)
    assert [rows[0]["verified"], rows[2]["verified"]] == [True, False]
    assert rows[2]["compressed_bytes"] == len("a; touch b\n")
    assert rows[3]["reason"].startswith("gzip exited with status 1: ")
    assert Path("book").exists()


def test_only_what_has_changed_is_run_again(run):
    def pending(text):
        return [row["status"] == "pending" for row in run(text, dry_run=True)]

    text = "pipelines: [acts, noop]"
    first = run(text)
    log = Path("log").read_text()
    os.utime("book")
    relabelled = run("pipelines: [{label: new, spec: [noop]}, acts: {way: well}]")
    assert [row["started"] for row in relabelled] == [row["started"] for row in first[::-1]]
    assert saved()[0]["pipeline"] == "new"
    assert Path("log").read_text() == log
    assert pending(text + "\nrepeat: 2") == [True, True]
    assert pending("pipelines: [acts: {way: lies}, noop]") == [True, False]
    Path("acts.py").write_text(TRANSFORMS + "# edited")
    assert pending(text) == [True, False]
    Path("book").write_bytes(TEXT[::-1])
    assert pending(text) == [True, True]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_killed_run_resumes(run):
    text = "pipelines: [acts, acts: {way: waits}]"
    run(text, dry_run=True)
    with subprocess.Popen(command("run", "e.yaml", "-o", "out", "-q")) as process:
        while not (os.path.exists("log") and "waits" in Path("log").read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        with pytest.raises(lzloom.Error, match="another run is writing"):
            run(text)
        process.send_signal(signal.SIGKILL)
    orphan = Path(f"/proc/{Path('log').read_text().split()[-1]}/cwd")
    for _ in range(400):
        time.sleep(0.05 * orphan.exists())
    assert not orphan.exists()
    (before,) = saved()
    with open("out/results.jsonl", "a") as file:
        file.write('{"version": 1, "key": "cut sh')
    Path("go").touch()
    rows = run(text)
    assert rows == saved()
    assert (rows[0], rows[1]["status"]) == (before, "ok")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"version": 2}', "upgrade lzloom"),
        ("[]", "not a row"),
        ("{", "Expect"),
        ('{"version": 1, "key": "", "status": "ok", "seconds": "1"}', "'seconds'"),
        ('{"version": 1, "key": "", "status": "ok", "phases": {"a": NaN}}', "'phases'"),
        ('{"version": 1, "key": "", "status": "ok", "machine": []}', "'machine'"),
    ],
)
def test_foreign_results_are_left_alone(run, line, cause):
    os.mkdir("out")
    Path("out/results.jsonl").write_text(line + "\n")
    with pytest.raises(lzloom.CorruptError, match=f"results.jsonl:1: .*{cause}"):
        run("pipelines: [noop]")
    assert Path("out/results.jsonl").read_text() == line + "\n"


def test_stored_results_still_open(tmp_path):
    shutil.copy(FIXTURES / "v1-results.jsonl", tmp_path / "results.jsonl")
    stored = list(map(json.loads, (tmp_path / "results.jsonl").read_text().splitlines()))
    rows = lzloom.run(FIXTURES / "v1-experiment.yaml", tmp_path)
    assert len(rows) == len(stored) == 3
    assert all(row.items() >= old.items() for row, old in zip(rows, stored, strict=True))


def test_a_reference(tmp_path):
    (tmp_path / "old").write_bytes(TEXT)
    (tmp_path / "new").write_bytes(TEXT[::-1][:50] + TEXT)
    entry = "inputs: [new]\npipelines: [{{spec: {}, reference: old}}]".format
    (tmp_path / "e.yaml").write_text(entry("default"))
    (row,) = lzloom.run(tmp_path / "e.yaml", tmp_path / "out")
    assert (row["pipeline"], row["status"]) == ("default with old", "ok")
    assert row["compressed_bytes"] < 500
    (tmp_path / "e.yaml").write_text(entry("lzw"))
    with pytest.raises(lzloom.SpecError, match=r"e\.yaml:2.*cannot use a reference"):
        lzloom.run(tmp_path / "e.yaml", dry_run=True)
