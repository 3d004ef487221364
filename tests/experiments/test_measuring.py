"""Functions as codecs, the order of rounds, repeats, stale rows and interruptions."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zlib
from pathlib import Path

import pytest

import lzloom
from lzloom._cli.app import execute
from lzloom._experiments import digests, running
from lzloom._experiments.trial import machine, meter, turns
from support.command import command
from support.texts import prose

TEXT = prose(30_000)
FIXTURES = Path(__file__).parents[1] / "fixtures"
CODEC = """
import os, time, zlib

kept = []

def pack(data, name="", level=6, hoard=0, fails=False, waits=False):
    if len(data) > 1 << 14:  # not the warm-up
        with open("log", "a") as log:
            log.write(f"{name} {os.getpid()}\\n")
        if fails:
            raise KeyError("oops")
        while waits:
            time.sleep(1)
        kept.append(b"x" * hoard)
        time.sleep(0.03 if hoard else 0)
    return zlib.compress(data, level)

def unpack(data):
    return bytearray(zlib.decompress(data))
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "write_report", lambda *_: None)
    Path("book").write_bytes(TEXT)
    Path("codec.py").write_text(CODEC)

    def rows(text, **options):
        Path("e.yaml").write_text(f"inputs: [book]\n{text}")
        return lzloom.run("e.yaml", "out", **{"quiet": True} | options)

    return rows


def packing(*options):
    entries = (f"  - {{compress: codec:pack, options: {{{each}}}}}\n" for each in options)
    return f"commands:\n{''.join(entries)}"


def logged():
    return [line.split(" ") for line in Path("log").read_text().splitlines()]


def saved(name="results"):
    return [json.loads(line) for line in Path(f"out/{name}.jsonl").read_text().splitlines()]


def test_functions_beside_a_pipeline_in_memory(run):
    own, fast, lying = run("""
in_memory: true
pipelines: [zlib]
commands:
  - {compress: codec:pack, decompress: codec.py:unpack, options: {level: $level}}
  - {compress: zlib:compress, decompress: builtins:bytes}
matrix: {level: [1]}
""")
    assert own["compressed_bytes"] == len(lzloom.compress(TEXT, "zlib"))
    assert own["compressed_bytes"] == sum(own["parts"].values())
    assert fast["compressed_bytes"] == len(zlib.compress(TEXT, 1))
    assert fast["pipeline"] == "codec:pack (level: 1)"
    assert own["verified"] and fast["verified"] and fast["decode_cpu_seconds"] > 0
    assert lying["status"] == "mismatch"


def test_an_upgrade_or_an_edit_changes_the_key(run, tmp_path, monkeypatch):
    def key():
        return run("commands: [outside:len]\ntask: factorize", dry_run=True)[0]["key"]

    site = tmp_path / "site"
    (site / "outside-1.dist-info").mkdir(parents=True)
    metadata = site / "outside-1.dist-info" / "METADATA"
    metadata.write_text("Name: outside\nVersion: 1")
    (site / "outside.py").write_text("len = len")
    monkeypatch.syspath_prepend(site)
    (row,) = run("commands: [outside:len]\ntask: factorize")
    assert (row["versions"]["command"], row["compressed_bytes"]) == ("outside 1", None)
    assert key() == row["key"]
    metadata.write_text("Name: outside\nVersion: 2")
    upgraded = key()
    (site / "outside.py").write_text("len = len  # edited")
    assert len({row["key"], upgraded, key()}) == 3
    del sys.modules["outside"]


def test_rounds_take_turns_and_a_failure_drops_out(run):
    cases = packing("name: A", "name: B, fails: true", "name: C")
    rows = run(cases + "repeat: 3\nmin_time: 0")
    assert "".join(name for name, _ in logged()) == "ABCACAC"
    assert len({pid for _, pid in logged()}) == 3
    assert [len(row["rounds"] or ()) for row in rows] == [3, 0, 3]
    assert rows[0]["compressed_bytes"] == len(zlib.compress(TEXT))


def test_cases_do_not_wait_where_memory_is_short(run, monkeypatch):
    monkeypatch.setattr(turns, "available_memory", lambda: 1)
    run(packing("name: A", "name: B") + "repeat: 2\nmin_time: 0")
    assert "".join(name for name, _ in logged()) == "AABB" or sys.platform == "win32"


def test_repeats_count_for_neither_memory_nor_timeout(run):
    (row,) = run(packing("hoard: 400000") + "min_time: 800ms\ntimeout: 0.7s")
    assert row["status"] == "ok" and len(logged()) > 4
    assert 3e5 < row["memory_bytes"] < 2e6 or sys.platform != "linux"


@pytest.mark.parametrize(
    ("rounds", "seconds", "is_noisy"),
    [
        ([[900, 5, 6, 5, 400, 5, 5, 5, 5, 5]], 5, False),  # a cold start, and an interruption
        ([[9, 5, 5, 5, 5, 5, 5, 9, 9, 9]], 5, True),
        ([[2000]], 2000, None),
        ([[2000], [2100], [2200]], 2100, False),
        ([[2000], [3000], [2100]], 2100, True),
    ],
)
def test_the_time_of_some_calls(monkeypatch, rounds, seconds, is_noisy):
    left = []
    monkeypatch.setattr(meter, "_FEW_CALLS", 0)
    monkeypatch.setattr(meter, "working_time", lambda: -1000 * len(left))
    gauge = meter.Meter(1000 * len(rounds[0]) if len(rounds[0]) > 1 else 1000, lambda **_: None)
    for calls in rounds:
        left[:] = calls
        for _ in gauge.round():
            gauge.add(left.pop(0), None, 0)
        assert not left
    assert (gauge.seconds, gauge.is_noisy) == (seconds, is_noisy)


@pytest.mark.parametrize(("cpu_seconds", "seconds"), [(3, 3), (0.1, 30), (29, 30)])
def test_a_call_that_was_kept_waiting_is_made_again(cpu_seconds, seconds, monkeypatch):
    calls = []
    monkeypatch.setattr(meter, "working_time", lambda: sum(calls))
    gauge = meter.Meter(20, lambda **_: None)
    for _ in gauge.round():
        calls.append(3 if calls else 30)
        gauge.add(calls[-1], cpu_seconds, 0)
    assert gauge.seconds == seconds


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
@pytest.mark.parametrize(("in_system", "first", "calls"), [(0, 1, 1), (0.5, 1, 2), (3, 6, 1)])
def test_a_call_that_faulted_much_is_made_again(in_system, first, calls, monkeypatch):
    made = []
    monkeypatch.setattr(meter, "working_time", lambda: sum(made))
    for clock in ("perf_counter", "process_time"):
        monkeypatch.setattr(meter.time, clock, lambda: sum(made))
    monkeypatch.setattr(os, "times", lambda: os.times_result((0, in_system * len(made), 0, 0, 0)))
    gauge = meter.Meter(0.02, lambda **_: None)
    gauge.repeated(lambda: made.append(0.5 if made else first))
    monkeypatch.undo()
    assert (len(made), gauge.seconds) == (calls, made[-1])


def test_a_command_is_asked_for_its_version_harmlessly(run, monkeypatch):
    monkeypatch.setattr(machine, "_ANSWER_SECONDS", 1)
    scripts = {
        "tells": 'if [ "$1" = --version ]; then echo; echo "*** tells 1.2 ***"; else cat; fi',
        "writes": 'if [ -n "$1" ]; then cat > "./$1"; sleep 100; else cat; fi',
    }
    for name, script in scripts.items():
        Path(name).write_text(f"#!/bin/sh\n{script}\n")
        os.chmod(name, 0o700)
    assert machine.version_from(("./writes", "--version")) is None
    assert not Path("--version").exists()
    assert machine.version_from(("sh", "-c", "echo 1; false")) is None
    rows = run("commands: [[./tells], {compress: [cat], version: [echo, cat 7]}]")
    assert [row["versions"]["command"] for row in rows] == ["tells 1.2", "cat 7"]
    assert rows[0]["cpu_seconds"] > 0


def test_rows_of_another_lzloom_are_stale_and_a_rerun_loses_none(run, monkeypatch, capfd):
    os.mkdir("out")
    shutil.copy(FIXTURES / "v1-results.jsonl", "out/results.jsonl")
    line = ["run", str(FIXTURES / "v1-experiment.yaml"), "-o", "out"]
    before = [row["started"] for row in saved()]
    for flags in (["--dry-run"], []):
        assert execute(line + flags) == 0
        assert "3 of 3 cases are stale, measured by lzloom 0.1.0" in capfd.readouterr().err

    def one_case(plan, cases):
        yield cases[0], {"status": "ok", "started": "now", "versions": machine.versions()}
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "on_this_machine", one_case)
    with pytest.raises(KeyboardInterrupt):
        lzloom.run(line[1], "out", rerun_stale=True)
    assert "interrupted after 1 of 3 cases" in capfd.readouterr().err
    assert [row["started"] for row in saved("superseded") + saved()[1:]] == before
    assert [row["stale"] for row in saved()] == [False, True, True]
    due = lzloom.run(line[1], "out", rerun_stale=True, dry_run=True)
    assert [row["status"] for row in due] == ["ok", "pending", "pending"]
    monkeypatch.setattr(machine, "own_digest", lambda: "edited")
    assert lzloom.run(line[1], "out", dry_run=True)[0]["stale"]
    assert "with other source code" in capfd.readouterr().err


def test_the_digest_is_that_of_the_code_wherever_it_lies(tmp_path, monkeypatch):
    own = digests.own_digest()
    copy = tmp_path / "lzloom"
    shutil.copytree(lzloom.__path__[0], copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(lzloom.__spec__, "submodule_search_locations", [str(copy)])
    first = copy / "__init__.py"
    first.write_bytes(first.read_bytes().replace(b"\r", b"").replace(b"\n", b"\r\n"))
    assert digests.own_digest() == own
    first.write_bytes(first.read_bytes() + b"#")
    assert digests.own_digest() != own


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_writes_the_report_so_far(run):
    run(packing("name: done", "name: waits, waits: true") + "min_time: 0", dry_run=True)
    line = command("run", "e.yaml", "-o", "out", "-q")
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        while not (os.path.exists("log") and "waits" in Path("log").read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert process.returncode == -signal.SIGINT  # 130 to a shell
    assert "interrupted after 1 of 2 cases" in said and "Traceback" not in said
    assert [row["status"] for row in saved()] == ["ok"]
    assert "name: done" in Path("out/report.html").read_text()
    assert not any(os.path.exists(f"/proc/{pid}") for _, pid in logged())
