import gc
import os
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="test every composition of components")


def pytest_configure(config):
    # The tests keep their kernels apart from the user's. Child processes share them.
    os.environ.setdefault("LZLOOM_CACHE_DIR", str(config.rootpath / ".pytest_cache" / "lzloom"))
    # numpy's threads for linear algebra would spin at the start of every child process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if config.getoption("--full"):
        os.environ["LZLOOM_TEST_FULL"] = "1"


def pytest_collection_finish():
    """Spares the garbage collector from scanning the tests and their imports again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def no_plots(monkeypatch):
    """Saves importing matplotlib, for tests that run experiments but look at no plot."""
    monkeypatch.setattr("lzloom._experiments.report.save_plots", lambda *_: [])


@pytest.fixture
def corpus():
    """The Canterbury Corpus, with expected.tsv."""
    folder = os.environ.get("LZLOOM_CORPUS")
    if not folder:
        pytest.skip("LZLOOM_CORPUS does not name the corpus")
    return Path(folder)
