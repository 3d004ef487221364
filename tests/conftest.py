import os
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="test every composition of components")


def pytest_configure(config):
    # The tests keep their kernels apart from the user's. Child processes share them.
    os.environ.setdefault("LZLOOM_CACHE_DIR", str(config.rootpath / ".pytest_cache" / "lzloom"))
    if config.getoption("--full"):
        os.environ["LZLOOM_TEST_FULL"] = "1"


@pytest.fixture
def no_plots(monkeypatch):
    """Saves importing matplotlib, for tests that run experiments but look at no plot."""
    monkeypatch.setattr("lzloom._experiments.report.save_plots", lambda *_: None)


@pytest.fixture
def corpus():
    """The Canterbury Corpus, with expected.tsv."""
    folder = os.environ.get("LZLOOM_CORPUS")
    if not folder:
        pytest.skip("LZLOOM_CORPUS does not name the corpus")
    return Path(folder)
