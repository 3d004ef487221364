"""After `warm`, nothing is left to compile."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import lzloom
from lzloom._registry.registry import resolver
from support import matrix
from support.command import TIMEOUT, run
from support.texts import noise, prose

NAMED = list(resolver(lzloom.Registry()).builder.pipelines)
LONG = (1 << 24) + 1  # block sorting needs wider arrays for this


@pytest.mark.parametrize("specs", matrix.quick([["bwt"]], [["bwt"], []]))
def test_no_input_needs_the_compiler(tmp_path, specs):
    env = {"LZLOOM_CACHE_DIR": str(tmp_path / "cache")}
    warmed = run("warm", *specs, env=env, timeout=10 * TIMEOUT)  # it may compile every pipeline
    assert (warmed.returncode, warmed.stderr) == (0, b"")
    assert warmed.stdout.decode().splitlines()[:-1] == [f"{s}: ready" for s in specs or NAMED]

    def output(*arguments, input=b""):
        result = run(*arguments, input=input, env=env | {"PYTHONPROFILEIMPORTTIME": "1"})
        assert result.returncode == 0 and b" llvmlite\n" in result.stderr
        assert b" numba\n" not in result.stderr
        return result.stdout

    texts = {"empty": b"", "short": b"ab", "noise": noise(70_000), "long": prose(999) * 16_800}
    assert len(texts["long"]) >= LONG
    for name, text in texts.items():
        Path(name).write_bytes(text)
    whole = b"".join(texts.values())
    for spec in specs or NAMED:
        blob = output(
            "compress", "--no-store", "-cp", spec, *list(texts)[:-1], "-", input=texts["long"]
        )
        assert output("decompress", input=blob) == whole
        if not specs:
            Path("all.lzl").write_bytes(output("compress", "-cp", spec, *texts))
            assert output("decompress", "-c", "--low-memory", "-T2", "all.lzl") == whole
            assert output("extract", "all.lzl", "9:100000") == whole[9:100_000]


UNREHEARSED = """
import gc, sys, lzloom
from lzloom._kernels.kernel import Kernel
from lzloom._kit.rehearsal import rehearse

registry = lzloom.Registry()
rehearse(registry.pipeline(sys.argv[1]), registry)
kernels = [k for k in gc.get_objects() if type(k) is Kernel and sys.argv[2] in k.__module__]
print(len(kernels) > 9, *(k.__qualname__ for k in kernels if not k._entries))
"""


@pytest.mark.skipif(not matrix.FULL, reason="it compiles much")
@pytest.mark.parametrize(
    ("spec", "package", "left"),
    [("auto", "splitters", ""), ("lzd: {index: rlbwt}", "rlbwt", "BlockTree._spell")],
)
def test_kernels_that_only_some_texts_need(spec, package, left):
    """What is left serves only `TextIndex.extract`."""
    output = subprocess.check_output([sys.executable, "-c", UNREHEARSED, spec, package], text=True)
    assert output.split() == ["True", *left.split()]


def test_a_wrong_spec_is_found_before_any_work(cli):
    status, out, err = cli("warm", "noop", "lzww")
    assert (status, out) == (2, b"") and "'lzw'" in err


def test_a_folder_that_cannot_keep_the_code_is_an_error(cli, monkeypatch):
    os.mkdir("open")
    os.chmod("open", 0o777)
    monkeypatch.setenv("LZLOOM_CACHE_DIR", "open")
    status, out, err = cli("warm", "noop")
    assert (status, out) == (1, b"") and "open: other users can write to it" in err
