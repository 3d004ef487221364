"""Targets: specs, registry files, experiment files and results."""

import contextlib
import functools
import io
import json
import re
import shutil
from pathlib import Path
from unittest import mock

import attrs
import yaml

import lzloom
from fuzz import mutations
from lzloom._experiments import report
from lzloom._experiments.plan.experiment import read_experiment
from lzloom._experiments.plan.inputs import Input
from lzloom._spec.canonical import as_text
from support import matrix

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"
_TOKENS = [
    *(bytes([byte]) for byte in b"[]{},:-?#|>'\"\n\t$*%@\0"),
    *(b": ", b"- ", b"&a ", b"*a", b"<<: ", b"!!int ", b"!", b"---\n", b"%YAML 1.1\n", b"null"),
    *(b'"\\ud800"', b'"\\0"', b'"\\U7fffffff"', b"\xef\xbb\xbf", "²\x85\u2028".encode()),
    *(b"[" * 70, b"9" * 5000, b"1e999", b"0", b"-1", b"1TiB", b".nan"),
]
_EXPERIMENT = """
inputs: [original.bin, {path: "*.bin", prefix: $size, label: a}, {generate: {random: {length: 9}}}]
prefix: 1KiB
pipelines: [mine, {label: "b ${size}", spec: lzw}]
commands: [{label: cat, compress: [cat], decompress: [cat]}]
matrix: {size: [10, 1KiB], threads: [1, 2]}
registry: {pipelines: {mine: [rle, bit]}, defaults: {trie: dict}}
repeat: 2
threads: $threads
store: false
timeout: 10
memory_limit: 1GiB
"""
_REGISTRY = "{pipelines: {a: [b, rle], b: {about: c, spec: lzw}}, defaults: {trie: hash}}"


@functools.cache
def _tree(text):
    return yaml.safe_load(text)


def _mutated(rng, text):
    """The bytes of a YAML or JSON document, after a change to its tree, its words or its bytes."""
    way = rng.random()
    if way < 0.5:
        return json.dumps(mutations.of_tree(rng, _tree(text))).encode()
    if way < 0.65:
        return mutations.of_bytes(rng, text.encode(rng.choice(["utf-8"] * 5 + ["utf-16"])))
    words = re.findall(rb"\w+|\W", text.encode())
    for _ in range(rng.choice([1, 1, 2, 4])):
        place = rng.randrange(len(words))
        words[place : place + rng.randrange(2)] = [rng.choice(rng.choice([_TOKENS, words]))]
    return b"".join(words)


def _any_spec(rng):
    kind = rng.choice(
        ["parser", "parser", "encoder", "transform", "splitter", "index", "generator"]
    )
    if kind == "generator":
        return kind, f"{rng.choice(matrix.names(kind))}: {{length: 1KiB}}"
    spec = rng.choice(matrix.specs(kind))
    return kind, rng.choice([spec, f"[rle, {spec}, bit]"]) if kind != "index" else spec


def _resolve(rng, kind, spec):
    """A spec that is accepted has a canonical form, which means the same."""
    if kind in ("index", "generator"):
        try:
            part = matrix.build(spec, kind)
        except OSError:  # `mutated` fails as `open` does
            if "mutated" not in str(spec):
                raise
            return
        assert matrix.build(as_text(part), kind) == part
    else:
        pipeline = matrix.REGISTRY.pipeline(spec)
        assert rng.random() < 0.7 or matrix.REGISTRY.pipeline(str(pipeline)) == pipeline


def spec_text(rng):
    kind, spec = _any_spec(rng)
    _resolve(rng, kind, _mutated(rng, spec).decode(errors="surrogateescape"))


def spec_data(rng):
    kind, spec = _any_spec(rng)
    data = mutations.of_tree(rng, _tree(spec))
    foreign = rng.choice([b"bit", {"bit"}, 1j, ("bit",), {1: 2}, {None: ()}, {10**5000: 1}])
    _resolve(rng, kind, [data, foreign] if rng.random() < 0.05 else data)


def registry_file(rng):
    text = rng.choice([_REGISTRY] * 9 + [(ROOT / "registry.yaml").read_text("utf-8")])
    (rng.folder / "registry.yaml").write_bytes(_mutated(rng, text))
    lzloom.Registry(files=[rng.folder / "registry.yaml"]).pipeline("lz78")


def _start_of(input, fingerprint=Input.fingerprint):
    """A dry run reads its inputs, and a mutation may honestly ask for a terabyte."""
    return (
        fingerprint(attrs.evolve(input, prefix=100)) if isinstance(input.source, Path) else (0, "")
    )


def experiment_file(rng):
    """A dry run. Without a way to write a slash, no pattern leads out of the folder."""
    example = rng.choice(sorted((ROOT / "examples" / "experiments").glob("*/*.yaml")))
    text = rng.choice([_EXPERIMENT] * 3 + [re.sub("(?m)^#.*", "", example.read_text("utf-8"))])
    confined = re.sub(rb"[/~]|\\(?!ud800|u0000|u00e9|u00b2)", b"", _mutated(rng, text))
    (rng.folder / "experiment.yaml").write_bytes(confined)
    shutil.copy(FIXTURES / "original.bin", rng.folder)
    with mock.patch.object(Input, "fingerprint", _start_of):
        json.dumps(lzloom.run(rng.folder / "experiment.yaml", dry_run=True))


@functools.cache
def _stored_plan():
    return read_experiment(FIXTURES / "v1-experiment.yaml", matrix.REGISTRY)


def results(rng):
    """The rows are taken up again, and reported. Nothing is measured, and no plot is saved."""
    lines = (FIXTURES / "v1-results.jsonl").read_bytes().splitlines(keepends=True)
    place = rng.randrange(len(lines))
    if rng.random() < 0.8:
        lines[place] = json.dumps(mutations.of_tree(rng, json.loads(lines[place]))).encode() + b"\n"
    else:
        lines[place] = mutations.of_bytes(rng, lines[place])
    (rng.folder / "results.jsonl").write_bytes(b"".join(lines))
    planned = mock.patch("lzloom._experiments.running.read_experiment", lambda *_: _stored_plan())
    with planned, contextlib.redirect_stderr(io.StringIO()):  # it says that the rows are stale
        rows = lzloom.run("", rng.folder, dry_run=True)
    with mock.patch.multiple(report, save_plots=lambda *_: [], write_file=lambda *_: None):
        report.write_report(rng.folder, rows, _stored_plan().views)
