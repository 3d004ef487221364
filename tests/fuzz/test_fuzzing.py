"""A short run with a fixed seed, and proof that the fuzzer sees each kind of fault."""

import collections
import os

import pytest

import lzloom
from fuzz import files, phrases, reach, workers
from fuzz.cases import cases_of, valid
from fuzz.targets import TARGETS, Target
from lzloom._kernels.kernel import CheckingBounds
from support import matrix

CASES = matrix.quick(3000, 5000)


def run(targets, count, **options):
    return list(workers.run(cases_of(targets, count, "quick", 0), targets, **options))


def faults(outcomes):
    return {str(outcome.case): outcome.cause for outcome in outcomes if outcome.verdict == "fault"}


@pytest.fixture(scope="module")
def outcomes():
    return run(TARGETS, CASES)


def test_no_reader_has_a_fault(outcomes):
    """To repeat a case: `PYTHONPATH=tests python -m fuzz --replay CASE`."""
    assert faults(outcomes) == {}
    assert len(outcomes) >= CASES


@pytest.mark.parametrize(
    "target",
    [
        *("lzl-run", "lzl-phrases", "lzl-copies", "lzl-ranges", "split-streams", "split-layout"),
        *("referring", "Z", "index-arrays"),
    ],
)
def test_forged_files_get_as_far_as_the_decoders(outcomes, target):
    verdicts = collections.Counter(o.verdict for o in outcomes if o.case.target == target)
    assert verdicts["turned away"] < verdicts.total() / 10
    assert verdicts["refused"] > verdicts.total() / 4


def test_damaged_files_do_not(outcomes):
    verdicts = collections.Counter(o.verdict for o in outcomes if o.case.target == "lzl-damaged")
    assert verdicts["turned away"] > verdicts.total() * 0.8


def test_forged_input_reaches_every_registered_reader(outcomes):
    forged = [o.reached for o in outcomes if TARGETS[o.case.target].is_forging]
    assert reach.readers() >= matrix.decoder_names() | {"reference_copies", "blocks by position"}
    assert reach.readers() - frozenset().union(*forged) == set()


def test_a_reader_is_not_reached_by_a_damaged_file_or_by_writing():
    def read(_rng):
        blob = files.compressed(b"ab" * 99, "lzw", store=False)
        lzloom.decompress(blob[:-30] + bytes(30))

    assert [outcome.reached for outcome in run({"damaged": Target(read)}, 1)] == [set()]


def test_a_decoder_that_trusts_its_input_is_caught(monkeypatch):
    def with_bounds_checks(rng):
        with CheckingBounds():
            phrases.forged_phrases(rng)

    monkeypatch.setattr(phrases, "parsers", lambda: ["lzw"])
    for text in files.TEXTS:  # here, or the parser would be compiled again
        phrases.phrases(text, "lzw")
    targets = {"checked": Target(with_bounds_checks)}
    assert faults(run(targets, 300)) == {}
    monkeypatch.setattr(matrix.COMPONENTS["lzw_codes"], "bounds", lambda *_: 1 << 56)
    assert any("reached outside an array" in cause for cause in faults(run(targets, 300)).values())


def _spin(_rng):
    while True:
        pass


def _cover_up(_rng):
    try:
        b""[0]
    except IndexError:
        raise lzloom.CorruptError("damaged") from None


@pytest.mark.parametrize(
    ("read", "cause"),
    [
        (lambda _: os.abort(), "crash with SIGABRT"),
        (lambda _: os._exit(0), "crash with status 0"),
        (_spin, "hang"),
        (lambda _: int("a"), "ValueError"),
        (_cover_up, "IndexError"),
        (lambda _: valid(lzloom.compress)(b"", "no such spec"), "AssertionError"),
    ],
)
def test_a_fault_is_reported_and_the_run_goes_on(read, cause):
    outcomes = run({"faulty": Target(read), "sound": Target(lambda _: None)}, 2, seconds=0.5)
    assert outcomes[0].cause.startswith(cause)
    assert [outcome.verdict for outcome in outcomes] == ["fault", "read"]
