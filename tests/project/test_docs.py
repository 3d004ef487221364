"""Runs the examples in the docs.

A block with a title is saved under that name. Other `python` blocks run in one process for each
page. In a `console` block each `$` line must succeed, and print the lines below it, if there are
any. Each line of a `yaml` block is a spec.
"""

import multiprocessing
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import lzloom
from lzloom._cli.app import execute
from support import matrix
from support.texts import prose

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
NEEDS_NO_SHELL = re.compile(r"""lzloom( +([\w./:=,+@-]+|'[^']*'|"[^"$`\\]*"))+""")


def output_of(command, folder, **options):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(command, cwd=folder, env=env, encoding="utf-8", **options)


def printed_by(line, folder):
    """A quick run forks for a plain command, which saves starting Python and loading kernels."""
    if matrix.FULL or sys.platform != "linux" or not NEEDS_NO_SHELL.fullmatch(line):
        return output_of(line, folder, shell=True)

    def work():
        os.chdir(folder)
        os.dup2(printed.fileno(), 1)
        with open(1, "w", encoding="utf-8", closefd=False) as sys.stdout:
            status = execute(shlex.split(line)[1:])
        sys.stdout = None
        sys.exit(status)

    with tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        child = multiprocessing.get_context("fork").Process(target=work)
        child.start()
        child.join()
        assert child.exitcode == 0, line
        printed.seek(0)
        return printed.read()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path):
    text, script = page.read_text("utf-8"), ""
    (tmp_path / "book.txt").write_bytes(prose(50_000))
    for language, title, body in BLOCK.findall(text):
        if title:
            (tmp_path / title).write_text(body, "utf-8")
        elif language == "python":
            script += body
        elif language == "yaml":
            assert all(map(lzloom.Registry().pipeline, body.splitlines()))
        elif language == "console":
            for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, expected = step.split("\n", 1)
                printed = printed_by(command, tmp_path)
                assert printed == expected or not expected
    output_of([sys.executable, "-c", script], tmp_path)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_is_reached():
    reached = {ROOT / "README.md"}
    for page in PAGES:
        prose_only = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", prose_only):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {path}#{anchor}"
            reached |= {target} - {page}
    assert set(PAGES) <= reached


@pytest.mark.parametrize(
    ("tool", "file"),
    [
        ("manifest.py", "plugins/lzloom_plugins/components.json"),
        ("reference.py", "docs/components.md"),
        ("toolkit_reference.py", "docs/toolkit.md"),
    ],
)
def test_what_is_generated_is_current(tool, file):
    written = output_of([sys.executable, f"tools/{tool}"], ROOT)
    assert written == (ROOT / file).read_text("utf-8"), "run: make docs"


def test_the_demo():
    table = output_of([sys.executable, "examples/demo.py", "README.md"], ROOT)
    assert table.count(" ok ") >= 4
    assert int(re.search(r"csv makes it (\d+)% smaller than xz", table)[1]) > 20
