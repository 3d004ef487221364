"""The scripts and experiments in examples/, and the pages that depend on them or on the API."""

import re
import runpy
from pathlib import Path

import pytest
import yaml

import lzloom
import lzloom.plugin
from support import matrix
from support.command import run
from support.texts import prose

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
SCRIPTS = sorted(set(EXAMPLES.glob("*.py")) - {EXAMPLES / "demo.py"})
EXPERIMENTS = sorted(EXAMPLES.glob("experiments/*/*.yaml"))
only_full = pytest.mark.skipif(not matrix.FULL, reason="only with --full")


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def in_tutorial(title):
    return re.search(rf'title="{title}"\n(.*?)```', page("tutorial.md"), re.DOTALL)[1]


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "book.txt"
    path.write_bytes(prose(20_000))
    return path


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_a_script_holds_its_assertions(script):
    assert "assert " in script.read_text("utf-8")
    runpy.run_path(str(script), run_name="__main__")


def test_the_readme_links_to_every_script():
    links = re.findall(r"\]\((.+?)\)", (EXAMPLES / "README.md").read_text("utf-8"))
    assert {script.name for script in SCRIPTS} <= set(links)
    assert all((EXAMPLES / link).exists() for link in links)


@pytest.mark.parametrize("name", ["plain.py", "compiled.py"])
def test_the_tutorial_shows_the_files(name):
    assert in_tutorial(name) == (EXAMPLES / "tries" / name).read_text("utf-8")


def test_the_experiment_of_the_tutorial(book, tmp_path):
    for name in ("plain.py", "compiled.py", "tries.yaml"):
        (tmp_path / name).write_text(in_tutorial(name), "utf-8")
    rows = lzloom.run(tmp_path / "tries.yaml", tmp_path / "out", dry_run=not matrix.FULL)
    assert [row["status"] for row in rows] == ["ok" if matrix.FULL else "pending"] * 4


@only_full
@pytest.mark.parametrize(
    "path", [*EXAMPLES.glob("tries/*.py"), *EXAMPLES.glob("plugin_*.py")], ids=lambda p: p.name
)
def test_the_plugins_conform(path):
    for name in re.findall(r'^@(?:trie|component)\("(\w+)"\)', path.read_text("utf-8"), re.M):
        result = run("--plugin", str(path), "plugin", "check", name)
        assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("path", EXPERIMENTS, ids=lambda path: path.stem)
def test_an_experiment_takes_its_own_inputs_or_ours(path, book, tmp_path):
    own = lzloom.run(path, tmp_path / "out", dry_run=True)
    ours = lzloom.run(path, tmp_path / "out", inputs=[book], dry_run=not matrix.FULL)
    assert {row["input_bytes"] for row in ours} == {book.stat().st_size}
    assert {row["spec"] for row in ours} == {row["spec"] for row in own}
    assert {row["status"] for row in ours} == {"ok" if matrix.FULL else "pending"}


def test_the_page_of_papers_has_valid_specs_and_every_experiment():
    text = page("papers.md")
    cells = [line.split("|")[2] for line in text.splitlines() if line.startswith("|")]
    specs = re.findall(r"`(.+?)`", "".join(cells))
    assert len(specs) > 30
    assert all(map(matrix.REGISTRY.pipeline, specs))
    links = re.findall(r"\]\(\.\./examples/(.+?\.yaml)\)", text)
    assert sorted(EXAMPLES / link for link in links) == EXPERIMENTS


def test_make_redraws_every_picture_of_the_findings():
    (line,) = re.findall(r"^FINDINGS := ((?:.*\\\n)*.*)", (ROOT / "Makefile").read_text(), re.M)
    made = [entry.split(":") for entry in line.replace("\\", "").split()]
    shown = re.findall(r"run examples/(\S+).*?\(figures/(.+?)\.png\)", page("findings.md"), re.S)
    assert shown == [(f"experiments/{file}.yaml", file.split("/")[0]) for file, _ in made]
    assert {folder for _, folder in shown} == {path.parent.name for path in EXPERIMENTS}
    for file, plot in made:
        report = yaml.safe_load((EXAMPLES / f"experiments/{file}.yaml").read_text("utf-8"))[
            "report"
        ]
        assert report["plots"][0]["title"].lower().replace(" ", "-") == plot


@only_full
def test_the_tree_that_climbs_finds_the_phrases_of_the_slice():
    plugin, text = EXAMPLES / "experiments/compressed-substrings/climbing_tree.py", prose(3000)
    index = lzloom.build_index(text, "climbing_tree", registry=lzloom.Registry(plugins=[plugin]))
    expected = lzloom.factorize(text[100:2900], "lz78").lengths
    assert index.factorize("lz78", 100, 2900).lengths.tolist() == expected.tolist()


def test_every_name_of_the_plugin_api_is_documented():
    pages = ("plugins", "plugin-reference", "kernels", "finders", "models", "prices", "splitters")
    text, names = "".join(page(f"{name}.md") for name in pages), set(lzloom.plugin.__all__)
    assert names - set(re.findall(r"`@?(\w+)`", text)) == set()
    assert names == set(re.findall(r"(?:[:,]\s+)(\w+)", lzloom.plugin.__doc__.split("\n", 1)[1]))
    assert f"`API_VERSION` is {lzloom.plugin.API_VERSION}." in text
