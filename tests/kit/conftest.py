import pytest

from lzloom._cli.app import execute


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Runs a command line in this process and an empty folder: its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    return lambda *args: (execute(list(args)), *capfd.readouterr())
