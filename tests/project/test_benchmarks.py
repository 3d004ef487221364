"""Keeps the benchmarks from rotting, without measuring much or downloading anything."""

import hashlib
import importlib.util
import subprocess
import sys
import types
from pathlib import Path
from unittest import mock

import pytest

import lzloom
from support import matrix
from support.texts import prose

FOLDER = Path(__file__).parents[2] / "benchmarks"
MODULES = ("run", "marks", "inputs", "direct", "peers")
BASELINE = f"{sys.executable} -c pass {{parser}} {{trie}} FILE"
FIGURES = (
    *("compressed_bytes", "index_bytes", "phrases", "seconds", "decode_seconds"),
    *("memory_bytes", "decode_memory_bytes", "build_memory_bytes"),
)


@pytest.fixture
def bench(monkeypatch):
    """The scripts. Without the extra `bench`, mocks let them be imported."""
    monkeypatch.syspath_prepend(FOLDER)
    for name in ("pcodec", "zstandard"):
        if not importlib.util.find_spec(name):
            monkeypatch.setitem(sys.modules, name, mock.MagicMock())
    yield types.SimpleNamespace(**{name: importlib.import_module(name) for name in MODULES})
    for name in MODULES:
        del sys.modules[name]


@pytest.fixture
def given(bench, tmp_path):
    """A folder that replaces every input."""
    (tmp_path / "given" / "canterbury").mkdir(parents=True)
    for name in (*bench.inputs.STANDARD, "canterbury/alice", "mine"):
        (tmp_path / "given" / name).write_bytes(prose(4000))
    return tmp_path / "given"


@pytest.fixture
def offline(monkeypatch):
    refusal = subprocess.CompletedProcess([], 1, "", "ERROR: no network\n")
    monkeypatch.setattr(subprocess, "run", mock.Mock(return_value=refusal))


def planned(workshop, group):
    """For a cluster, a dry run does not look for the peers that are installed."""
    return lzloom.run(workshop.experiment(group), dry_run=True, scheduler="never contacted")


def row(pipeline, text, **figures):
    return {"pipeline": pipeline, "input": text, "status": "ok", "input_bytes": 1000} | figures


def test_every_experiment_is_sound_and_every_mark_names_its_cases(bench, given, tmp_path):
    options = [f"--inputs={given}", f"--output={tmp_path}", f"--baseline={BASELINE}"]
    workshop = bench.run.Workshop(bench.run.read_options(options))
    assert {path.stem for path in FOLDER.glob("*.yaml")} == {"marks", *bench.marks.TABLE}
    for group in bench.marks.TABLE:
        rows = [r | dict.fromkeys(FIGURES, 1) | {"status": "ok"} for r in planned(workshop, group)]
        notes = {mark.note for mark in bench.marks.marks_of(group, rows)}
        assert notes <= {"", "the bound is for other data"}, group
        assert ("further/mine" in {r["input"] for r in rows}) == (group in ("levels", "pipelines"))


@pytest.mark.parametrize("group", ["lz78", "trie_parsers"])
def test_marks_on_the_baseline_are_not_measured_without_it(bench, given, tmp_path, group):
    options = bench.run.read_options([f"--inputs={given}", f"--output={tmp_path}"])
    rows = planned(bench.run.Workshop(options), group)
    marks = bench.marks.marks_of(
        group, [r | dict.fromkeys(FIGURES, 1) | {"status": "ok"} for r in rows]
    )
    assert {(mark.figure is None, "baseline" in mark.what) for mark in marks} - {
        (False, False)
    } == {(True, True)}


def test_how_marks_are_read(bench, monkeypatch):
    rows = [
        row("own", "a (first 1KB)", compressed_bytes=100, seconds=1, input_sha256="abc"),
        row("own", "b", compressed_bytes=300, seconds=3),
        row("peer", "a (first 1KB)", compressed_bytes=400, seconds=8),
        row("peer", "b", compressed_bytes=100, seconds=4),
        row("own", "c (first 1)", seconds=2, variables={"n": "1"}),
        row("own", "c (first 10)", seconds=40, variables={"n": "10"}),
    ]
    entries = [
        {"over": "peer", "inputs": ["a", "b"], "total": "sum", "size": 1, "speed": 4},
        {"over": "peer", "inputs": ["a", "b"], "total": "worst", "size": 1},
        {"across": "n", "inputs": "c", "time": 15},
        {"beyond": "n", "inputs": "c", "time": 50},
        {"inputs": "a", "sha256": "ab", "bytes": 200},
        {"inputs": "a", "sha256": "ff", "bytes": 200},
        {"inputs": ["a", "absent"], "total": "sum", "bytes": 200},
        {"inputs": ["a", "absent"], "total": "worst", "bytes": 200},
    ]
    monkeypatch.setitem(bench.marks.TABLE, "test", [{"of": "own"} | entry for entry in entries])
    marks = list(bench.marks.marks_of("test", rows))
    assert [mark.figure for mark in marks] == [0.8, 3, 3, 20, 38, 100, None, None, None]
    assert [number for number, mark in enumerate(marks) if mark.margin < 1] == [1, 2, 3]


def test_an_input_with_another_digest_is_never_used(bench, monkeypatch, tmp_path):
    digest, store = hashlib.sha256(b"right").hexdigest(), bench.inputs.Store(tmp_path)
    (tmp_path / "text").write_bytes(b"cut short")
    monkeypatch.setitem(bench.inputs.STANDARD, "text", (digest, lambda _: b"wrong"))
    with pytest.raises(bench.inputs.Unavailable, match="SHA-256"):
        store.path("text")
    monkeypatch.setitem(bench.inputs.STANDARD, "text", (digest, lambda _: b"right"))
    assert store.text("text") == b"right"


def test_a_failed_download_is_reported_and_is_no_failure(bench, offline, tmp_path, capsys):
    assert bench.run.main([f"--output={tmp_path}", "--only", "programs", "words"]) == 0
    printed = capsys.readouterr().out
    assert "The input binary is left out: pip could not download ruff" in printed
    assert "0 met, 0 missed, 2 not measured" in printed


def test_direct_marks_resume_and_only_a_failure_fails(bench, given, tmp_path, monkeypatch, capsys):
    def group(given):
        calls.append(None)
        yield bench.marks.Mark("The length", 1 / len(given.text("english")), 1, False)

    calls, arguments = [], [f"--inputs={given}", f"--output={tmp_path}", "--only", "words"]
    monkeypatch.setitem(bench.direct.GROUPS, "words", group)
    assert bench.run.main(arguments) == bench.run.main(arguments) == 0
    assert len(calls) == 1 and "0 met, 1 missed" in capsys.readouterr().out
    (given / "english").write_bytes(b"")
    assert bench.run.main(arguments) == 1
    assert "Failed: words: ZeroDivisionError" in capsys.readouterr().out


@pytest.mark.skipif(not matrix.FULL, reason="only with --full")
def test_a_quick_run(given, tmp_path):
    pytest.importorskip("pcodec")
    command = [sys.executable, FOLDER / "run.py", f"--inputs={given}", f"--output={tmp_path}"]
    command += ["--size=quick", "--only", "pipelines", "floats", "building", "arrays", "latency"]
    assert ", 1 not measured" in subprocess.check_output(command, text=True)
