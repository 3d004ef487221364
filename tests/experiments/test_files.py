"""Reading an experiment file. Nothing here runs a case."""

import codecs
import hashlib
import os
from pathlib import Path

import pytest

import lzloom

EXAMPLE = """\
inputs:
  - corpus/*.txt                       # relative to this file
  - generate: {fibonacci: {length: 1MiB}}
pipelines:
  - default
  - lz78: {trie: $trie}
matrix:
  trie: [binary, ternary, hash]
repeat: 3
"""
HEAD = "inputs: [corpus/a.txt]\n"
PLAIN = HEAD + "pipelines: [lzw]\n"


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "corpus").mkdir()
    (tmp_path / "corpus" / "a.txt").write_bytes(b"abracadabra")
    (tmp_path / "corpus" / "b.txt").write_bytes(b"banana")

    def rows(text, **options):
        (tmp_path / "e.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return lzloom.run(tmp_path / "e.yaml", dry_run=True, **options)

    return rows


def labels(rows):
    return [(row["input"], row["pipeline"]) for row in rows]


def test_a_variable_multiplies_only_what_uses_it(plan):
    rows = plan(EXAMPLE)
    pipelines = ["default", *(f"lz78: {{trie: {t}}}" for t in ("binary", "ternary", "hash"))]
    inputs = ["corpus/a.txt", "corpus/b.txt", "fibonacci: {length: 1MiB}"]
    assert labels(rows) == [(text, pipeline) for text in inputs for pipeline in pipelines]
    assert {(row["status"], row["repeat"]) for row in rows} == {("pending", 3)}
    assert rows[2]["spec"] == str(lzloom.Registry().pipeline("lz78: {trie: ternary}"))
    assert rows[4]["input_sha256"] == hashlib.sha256(b"banana").hexdigest()
    assert rows[-1]["input_bytes"] == 1 << 20


def test_a_variable_has_one_value_in_a_case(plan):
    rows = plan(
        "inputs: [{path: corpus/a.txt, prefix: $n}]\nthreads: $n\n"
        "pipelines: ['blocks: {size: $n}']\nmatrix: {n: [2, 3]}"
    )
    assert [(r["input_bytes"], r["threads"], r["pipeline"]) for r in rows] == [
        (n, n, f"blocks: {{size: {n}}}") for n in (2, 3)
    ]
    assert rows[1]["input_sha256"] == hashlib.sha256(b"abr").hexdigest()


def test_variables_as_names_specs_and_parts_of_a_text(plan):
    rows = plan(
        HEAD + "pipelines: [{label: mine, spec: {$parser: {trie: $trie}}}]\n"
        "commands: [{label: 'cat $$${parser}', compress: [cat, '{input}', {output}]}]\n"
        "matrix: {parser: [lzw], trie: [dict, {hash: {table: group}}, 'binary: {order: mtf}']}"
    )
    assert rows[0]["pipeline"] == "mine (trie=dict)"
    assert "group" in rows[1]["spec"]
    assert "mtf" in rows[2]["spec"]
    assert [row["pipeline"] for row in rows[3:]] == ["cat $lzw"]


def test_its_own_registry_and_plugins(plan, tmp_path):
    (tmp_path / "names.yaml").write_text("pipelines: {no: same}")
    (tmp_path / "same.py").write_text(
        "from lzloom.plugin import *\n@component('same')\nclass Same(Transform): pass"
    )
    rows = plan(
        HEAD + "plugins: same.py\nregistry: [names.yaml, {pipelines: {1e3: [no, no]}}]\n"
        "pipelines: [no, 1e3, {label: 0x10, spec: same}]"
    )
    assert [(row["pipeline"], row["spec"]) for row in rows] == [
        ("no", "[same]"),
        ("1e3", "[same, same]"),
        ("0x10", "[same]"),
    ]


def test_named_inputs_replace_those_of_the_file(plan, tmp_path):
    odd = tmp_path / os.fsdecode(b"[$x] \xff")
    odd.write_bytes(b"12345")
    (row,) = plan(PLAIN + "prefix: 4", inputs=[odd])
    assert row["input"].endswith("[$x] \\xff (first 4)")
    assert row["input_bytes"] == 4


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PLAIN + "repeats: 3", 3, "unknown key 'repeats'. Did you mean 'repeat'"),
        (PLAIN + "repeat: 3\nrepeat: 4", 4, "given twice"),
        (PLAIN + "repeat: 0", 3, "from 1 to"),
        (PLAIN + "timeout: soon", 3, "expected a time"),
        (PLAIN + "memory_limit: [1]", 3, "expected a size"),
        (PLAIN + "task: [a]", 3, "compress"),
        (PLAIN + "indexes: [cdawg]", 3, "only to the task 'query'"),
        (PLAIN + "task: query\nqueries: {size: 4}", 4, "unknown key 'size'"),
        (PLAIN + "task: query\nindexes: [cdawg]", 2, "cannot factorize a range"),
        (PLAIN + "matrix:\n  trie: [hash]", 4, "'trie' is never used"),
        (PLAIN + "matrix: {a: 3}", 3, "expected a list"),
        (PLAIN + "plugins: [none.py]", 3, "cannot read the plugin"),
        (PLAIN + "plugins: [corpus/a.txt]", 3, "was not loaded: NameError"),
        (PLAIN + "registry: none.yaml", 3, "there is no file"),
        (PLAIN + "commands: [gzip -c]", 3, "compress"),
        (PLAIN + "commands: [{compress: gzip -c}]", 3, "No shell"),
        (PLAIN + "commands: [[./none]]", 3, "no program './none'"),
        (PLAIN + "commands: [absent:compress]", 3, "cannot import absent"),
        (PLAIN + "commands: [absent.py:compress]", 3, "there is no file"),
        (PLAIN + "commands: [zlib:compres]", 3, "no function 'compres'. Did you mean 'compress'"),
        (PLAIN + "commands: [zlib:MAX_WBITS]", 3, "not a function"),
        (PLAIN + "commands:\n- compress: gzip:compress\n  options: {x: 1}", 5, "argument 'x'"),
        (PLAIN + "commands: [{compress: [cat], options: {x: 1}}]", 3, "only a function"),
        (PLAIN + "commands: [{compress: zlib:compress, decompress: [cat]}]", 3, "a function"),
        (PLAIN + "commands: [[cat]]\nin_memory: true", 4, "cannot work in memory"),
        (PLAIN + "commands: [[cat]]\ntask: factorize", 3, "takes functions"),
        (PLAIN + "min_time: -1", 3, "expected a time"),
        (PLAIN + "matrix:\n\ta: [1]", 4, "not tabs"),
        (HEAD + "pipelines:\n- {label: “a”, spec: lzw}", 3, "straight quotes"),
        (HEAD + "pipelines:\n- lzw\n- lzw: {trie: $tri}\nmatrix: {trie: [a]}", 4, "mean 'trie'"),
        (HEAD + "pipelines: [lzw: {trie: $t}]\nmatrix:\n  t: [hash, hsh]", 4, "mean 'hash'"),
        (HEAD + "pipelines:\n- {label: lzw, spec: lz78}\n- lzw", 4, "'lzw' is given twice"),
        (HEAD + "task: factorize\npipelines: [bwt]", 3, "only a parser"),
        (HEAD, 1, "needs some 'pipelines'"),
        ("pipelines: [lzw]\ninputs:\n- corpus/*.dna", 3, "matches 'corpus/\\*.dna'"),
        ("pipelines: [lzw]\ninputs: [corpus]", 2, "write corpus/\\*"),
        ("pipelines: [lzw]\ninputs: [{generate: fibonaci}]", 2, "mean 'fibonacci'"),
        ("- lzw", 1, "expected the keys"),
        ((PLAIN + "# caf\xe9").encode("cp1252"), 3, "Windows code page"),
    ],
)
def test_a_mistake_is_named_with_its_line(plan, text, line, cause):
    with pytest.raises(lzloom.SpecError, match=f"e.yaml:{line}: .*{cause}"):
        plan(text)


def test_too_many_cases_are_refused_before_they_are_made(plan):
    names = [f"v{number}" for number in range(40)]
    matrix = ", ".join(f"{name}: [1, 2]" for name in names)
    label = "".join(f"${name}" for name in names)
    with pytest.raises(lzloom.SpecError, match="limit of 100,000 cases"):
        plan(f"{HEAD}pipelines: [{{label: {label}, spec: lzw}}]\nmatrix: {{{matrix}}}")


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + EXAMPLE.encode(),
        EXAMPLE.encode("utf-16"),
        EXAMPLE.replace("\n", "\r\n").encode(),
    ],
)
def test_however_it_was_saved(plan, saved):
    assert plan(saved) == plan(EXAMPLE)


def test_a_dry_run_writes_nothing(plan, tmp_path):
    plan(PLAIN, output=tmp_path / "out")
    assert not Path(tmp_path / "out").exists()
