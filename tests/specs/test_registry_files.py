"""Registry files: named pipelines and default slots."""

import pytest

import lzloom

FILE = """\
# für Tests
pipelines:
  small: {lz78: {trie: binary}}
  no:
    about: Refers to other names.
    spec: [small, bit, lzw, bit, lowmem]
  quoted: "lz78: {trie: binary}"
defaults:
  trie: ternary
"""


def load(tmp_path, *contents):
    paths = [tmp_path / f"r{i}.yaml" for i in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return lzloom.Registry(files=paths)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_adds_names_and_defaults(tmp_path, encoding, newline):
    registry = load(tmp_path, FILE.replace("\n", newline).encode(encoding))
    spelled_out = "[{lz78: {trie: binary}}, bit, {lzw: {trie: ternary}}, bit, lowmem]"
    assert str(registry.pipeline("no")) == str(lzloom.Registry().pipeline(spelled_out))
    assert registry.pipeline("quoted") == registry.pipeline("small")


def test_its_files_open_without_it(tmp_path):
    blob = lzloom.compress(b"abab" * 99, "no", store=False, registry=load(tmp_path, FILE))
    assert lzloom.decompress(blob) == b"abab" * 99


def test_a_later_file_uses_and_replaces_names(tmp_path):
    registry = load(tmp_path, FILE, "", "pipelines: {default: small}")
    assert registry.pipeline("default") == registry.pipeline("lz78: {trie: binary}")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("pipeline:\n  a: lzw", "r0.yaml:1: .*Did you mean 'pipelines'"),
        ("pipelines:\n  a: lzw\n  b:\n    lz78:\n      trie: hush", "r0.yaml:5: .*'hash'"),
        ("pipelines:\n  a: lzw\n  b: 'lz78: {trie: hush}'", "r0.yaml:3: .*'hash'"),
        ("pipelines:\n  a: lzw\n  a: lz78", "r0.yaml:3: .*given twice"),
        ("pipelines: {a: b, b: [a]}", "refers to itself.*a -> b -> a"),
        ("pipelines: {lzw: lz78}", "already names a component from lzloom"),
        ("pipelines: {a b: lzw}", "cannot name a pipeline"),
        ("pipelines: {a: {about: x}}", "expected a 'spec'"),
        ("pipelines: [lzw]", "expected a mapping"),
        ("defaults: {tries: hash}", "Did you mean 'trie'"),
        ("defaults: {trie: linear}", "not a trie"),
        ("pipelines:\n\ta: lzw", "r0.yaml:2: .*not tabs"),
        (FILE.encode("cp1252"), "r0.yaml:1: .*save it as UTF-8"),
    ],
)
def test_a_wrong_file_is_refused_whole(tmp_path, content, message):
    with pytest.raises(lzloom.SpecError, match=message):
        load(tmp_path, content)


def test_a_missing_file(tmp_path):
    with pytest.raises(lzloom.SpecError, match=r"cannot read .*none\.yaml"):
        lzloom.Registry(files=[tmp_path / "none.yaml"])
