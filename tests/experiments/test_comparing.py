"""`lzloom compare`, on the stored rows of 0.1.0 and on changed copies of them."""

import json
from pathlib import Path

import pytest

from lzloom._cli.app import execute

STORED = Path(__file__).parents[1] / "fixtures" / "v1-results.jsonl"
ROWS = list(map(json.loads, STORED.read_text().splitlines()))
NOTHING = "None of 1 common cases changed beyond noise."


@pytest.fixture
def compare(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def lines(old, new):
        for name, rows in (("old", old), ("new", new)):
            Path(name).mkdir(exist_ok=True)
            Path(name, "results.jsonl").write_text("".join(f"{json.dumps(r)}\n" for r in rows))
        assert execute(["compare", "old", "new"]) == 0
        return [" ".join(line.split()) for line in capfd.readouterr().out.splitlines() if line]

    return lines


def timed(*rounds, cpu=None):
    median = sorted(rounds)[len(rounds) // 2]
    return ROWS[0] | {"seconds": median, "cpu_seconds": cpu or median, "rounds": list(rounds)}


def test_all_that_can_change(compare):
    first, second, third = ROWS
    edited = first | {"key": "other", "sources": {"mine": "00"}, "compressed_bytes": 1285}
    edited |= {"memory_bytes": 9 << 20, "machine": first["machine"] | {"cores": 64}}
    failed = second | {"pipeline": "renamed 9", "status": "timeout", "reason": "it took long"}
    failed["versions"] = second["versions"] | {"lzloom": "9.0"}
    assert compare(ROWS, [edited, failed, third | {"key": "new", "pipeline": "mtf"}]) == [
        *("The machines differ:", "cores: 2 -> 64", "The versions differ:", "lzloom: 0.1.0 -> 9.0"),
        "original.bin | zlib 1 (other code)",
        "compressed bytes 1,284 -> 1,285 +0.078%",
        "memory 112.0 KiB -> 9.0 MiB +8,129%",
        *("original.bin | renamed 9", "status: ok -> timeout (it took long)"),
        *("Only in old:", "original.bin | noop", "Only in new:", "original.bin | mtf"),
        "2 of 2 common cases changed beyond noise.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (timed(1, 1.02, 1.04), timed(1.5, 1.53, 1.6), "time 1.02 s -> 1.53 s +50%"),
        (timed(3e-5), timed(6e-6), "time 30.0 µs -> 6.00 µs -80%"),
        (timed(1, 1, 1, cpu=0.01), timed(1.5, 1.5, 1.5, cpu=0.01), "time 1.00 s -> 1.50 s +50%"),
        (timed(1, 1.02, 1.6), timed(1.5, 1.53, 1.6), NOTHING),  # the rounds overlap
        (timed(1, 1, 1), timed(1.1, 1.1, 1.1), NOTHING),
        (timed(1), timed(1.6), NOTHING),
        (timed(1e-3, 1e-3, 1e-3), timed(1.6e-3, 1.6e-3, 1.6e-3), NOTHING),
        (timed(0.05), timed(0.15), NOTHING),
        (timed(1, 1, 1), timed(2, 2, 2, cpu=1.05), NOTHING),  # the machine was busy
        (ROWS[0], timed(1e-4, 1e-4), NOTHING),  # 0.1.0 timed one cold call
    ],
)
def test_a_time_counts_beyond_its_noise(compare, old, new, line):
    assert line in compare([old], [new])


@pytest.mark.parametrize(("greatest", "count"), [(1.1, "1"), (1.7, "None")])
def test_the_other_cases_show_how_restless_the_machine_was(compare, greatest, count):
    others = [timed(1, 1, greatest) | {"key": str(number)} for number in range(10)]
    lines = compare([timed(1, 1, 1), *others], [timed(1.5, 1.5, 1.5), *others])
    assert lines[-1] == f"{count} of 11 common cases changed beyond noise."


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "has no results.jsonl"),
        ("", "holds no results"),
        ("[]\n", "results.jsonl:1: this is not a row"),
        (json.dumps(ROWS[0] | {"variables": 3}), "lacks its labels"),
    ],
)
def test_what_is_no_run(tmp_path, capfd, content, cause):
    if content is not None:
        (tmp_path / "results.jsonl").write_text(content)
    assert execute(["compare", str(STORED), str(tmp_path)]) == 1
    assert cause in capfd.readouterr().err
