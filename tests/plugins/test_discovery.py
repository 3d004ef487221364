"""Where components come from, and what a bad plugin does to the rest."""

import json
import subprocess
import sys

import pytest

import lzloom
from lzloom.plugin import API_VERSION
from support.command import run
from support.packages import install

TRIE = '''
from lzloom.plugin import trie

@trie("{name}")
class Edges:
    """A trie for a test."""
    def __init__(self): self.edges = {{}}
    def lookup(self, node, byte): return self.edges.get((node, byte))
    def insert(self, node, byte, child): self.edges[node, byte] = child
'''
HOOK = """
from lzloom.plugin import hookimpl

@hookimpl
def lzloom_components():
    return [Edges]
"""


def test_installed_packages(tmp_path):
    install(tmp_path, "lzloom-hooked", TRIE.format(name="hooked") + HOOK)
    install(tmp_path, "lzloom-bare", TRIE.format(name="bare"))
    install(tmp_path, "lzloom-broken", "import no_such_module")
    result = run("list", "trie", "--json", env={"PYTHONPATH": str(tmp_path)})
    owners = {entry["name"]: entry["owner"] for entry in json.loads(result.stdout)}
    assert owners.items() >= {("hooked", "lzloom-hooked"), ("bare", "lzloom-bare")}
    assert owners["binary"] == "lzloom"
    assert b"warning: the plugin lzloom-broken was not loaded" in result.stderr
    assert result.returncode == 0


def test_one_name_twice_names_both_owners(tmp_path):
    paths = [tmp_path / name for name in ("one.py", "two.py", "three.py")]
    for path, name in zip(paths, ["same", "same", "bit"], strict=True):
        path.write_text(TRIE.format(name=name))
    with pytest.raises(lzloom.PluginError, match=r"'same'.*one\.py.*two\.py"):
        lzloom.Registry(plugins=paths[:2])
    with pytest.raises(lzloom.PluginError, match=r"'bit'.*from lzloom and.*three\.py"):
        lzloom.Registry(plugins=paths[2:])
    assert lzloom.Registry(plugins=[paths[0], str(paths[0])]).pipeline("lzw: {trie: same}")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def f(:", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("x = 1", "offers no component"),
        (TRIE.format(name="a b"), "cannot name a component"),
        (
            "from lzloom.plugin import *\n@component('t')\nclass T(Trie):\n    sizes: list = ()",
            "t.sizes is annotated",
        ),
    ],
)
def test_a_broken_plugin_is_a_warning(tmp_path, source, cause):
    (tmp_path / "broken.py").write_text(source)
    (tmp_path / "fine.py").write_text(TRIE.format(name="fine"))
    with pytest.warns(lzloom.PluginWarning, match=f"broken.py was not loaded.*{cause}"):
        registry = lzloom.Registry(plugins=[tmp_path / "broken.py", tmp_path / "fine.py"])
    assert len(lzloom.factorize(b"aaab", "lz78: {trie: fine}", registry=registry)) == 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"require_api({API_VERSION + 1})", f"written for version {API_VERSION + 1}"),
        ("from lzloom.plugin import Unheard", "'Unheard'.*written for a later version"),
    ],
)
def test_a_plugin_for_a_newer_api_is_refused(tmp_path, line, cause):
    for name, first in (("newer", line), ("current", f"require_api({API_VERSION})")):
        head = f"from lzloom.plugin import require_api\n{first}\n"
        (tmp_path / f"{name}.py").write_text(head + TRIE.format(name=name))
    advice = f"has version {API_VERSION} of the plugin API, so upgrade lzloom"
    with pytest.warns(lzloom.PluginWarning, match=f"newer.py was not loaded.*{cause}.*{advice}"):
        registry = lzloom.Registry(plugins=[tmp_path / "newer.py", tmp_path / "current.py"])
    assert registry.pipeline("lz78: {trie: current}")
    with pytest.raises(lzloom.SpecError, match="newer"):
        registry.pipeline("lz78: {trie: newer}")


def test_a_missing_file_is_an_error(tmp_path):
    with pytest.raises(lzloom.PluginError, match="cannot read the plugin"):
        lzloom.Registry(plugins=[tmp_path / "none.py"])


@pytest.mark.parametrize(
    "args", [["--help"], ["list"], ["describe", "lz78"], ["compress", "-p", "lz78: {trie: x}"]]
)
def test_listing_help_and_spec_errors_import_no_compiler(args):
    command = [sys.executable, "-X", "importtime", "-m", "lzloom", *args]
    imports = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert "lzloom._cli" in imports
    assert "numba" not in imports
    assert "llvmlite" not in imports
