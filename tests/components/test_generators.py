"""Generators against their definitions."""

import ast
import hashlib
from collections import Counter
from pathlib import Path

import pytest

import lzloom
from support import matrix
from support.texts import fibonacci


def generate(name, **options):
    return lzloom.generate({name: options})


def run_rich(size):
    words = [b"0110101101001011010", b"0110101101001", b"01101011010010110101101"]
    while len(words[-1]) < max(size, 1000):
        words.append(words[-1] + words[-4 if len(words) % 3 else -2])
    return words[-1][:size]


def thue_morse(size):
    return bytes(b"ab"[i.bit_count() % 2] for i in range(size))


@pytest.mark.parametrize("oracle", [fibonacci, thue_morse, run_rich])
@pytest.mark.parametrize("length", [0, 1, 17, 65_536, 300_001])
def test_words(oracle, length):
    assert generate(oracle.__name__, length=length) == oracle(length)


@pytest.mark.parametrize("name", matrix.names("generator"))
def test_a_shorter_text_is_a_prefix(name):
    text = generate(name, length="200KiB")
    assert len(text) == 204_800
    assert all(generate(name, length=n) == text[:n] for n in (0, 1, 70_000))
    with pytest.raises(lzloom.SpecError, match="needs the option 'length'"):
        generate(name)


@pytest.mark.parametrize("sigma", [1, 3, 26, 27, 200, 256])
def test_random_letters_are_uniform(sigma):
    counts = Counter(generate("random", length=2000 * sigma, sigma=sigma))
    first = ord("a") if sigma <= 26 else 0
    assert sorted(counts) == list(range(first, first + sigma))
    assert all(1800 < count < 2200 for count in counts.values())


def test_seeded_texts_never_change():
    assert generate("random", length=99, seed=7) == hashlib.shake_128(b"random 7 0").digest(99)
    assert generate("mutated", length=32, size=8, edits=1, sigma=4) == (
        b"dddcaddddddcadddddddadddddddaddd"
    )
    assert generate("mutated", length=99, seed=1) != generate("mutated", length=99, seed=2)


def test_mutated_copies_differ_by_their_edits(tmp_path):
    first = generate("random", length=5000)
    (tmp_path / "first").write_bytes(first)
    assert generate("mutated", length=15_000, file=str(tmp_path / "first"), edits=0) == first * 3
    text = generate("mutated", length=100_000, text={"random": {"length": 5000}}, edits=5)
    assert text.startswith(first)
    added = len(lzloom.factorize(text, "lz77")) - len(lzloom.factorize(first, "lz77"))
    assert 19 * 5 / 2 < added <= 20 * (2 * 5 + 1)


def test_an_empty_text_cannot_be_mutated():
    with pytest.raises(lzloom.SpecError, match="empty"):
        generate("mutated", length=5, text={"random": {"length": 0}})


def test_python_source_is_the_standard_library_in_order():
    files = sorted(Path(ast.__file__).parent.glob("*.py"))[:5]
    expected = b"".join(file.read_bytes() for file in files)
    assert generate("python_source", length=len(expected)) == expected


def test_python_source_has_what_the_experiments_take_and_says_where_it_ends():
    assert len(generate("python_source", length="32MiB")) == 32 << 20
    with pytest.raises(lzloom.SpecError, match=r"only [\d,]+ bytes, not 1,073,741,824"):
        generate("python_source", length="1GiB")
