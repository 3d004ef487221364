"""The classic coding."""

import random

import numpy as np
import pytest
from bitarray import bitarray
from bitarray.util import int2ba

import lzloom
from support import matrix
from support.texts import prose

BIT = matrix.build("bit", "encoder")


def test_bits_match_an_independent_writer():
    rng = random.Random(4)
    for _ in range(50):
        bounds = [rng.randint(1, 1 << rng.randint(0, 56)) for _ in range(rng.randint(0, 60))]
        values = [rng.choice([0, bound - 1, rng.randrange(bound)]) for bound in bounds]
        expected = bitarray(endian="big")
        for value, bound in zip(values, bounds, strict=True):
            expected += int2ba(value, (bound - 1).bit_length()) if bound > 1 else bitarray()
        limits = np.array(bounds, np.int64)
        assert bytes(BIT.encode(np.array(values, np.int64), limits)) == expected.tobytes()
        assert BIT.decode(expected.tobytes(), limits).tolist() == values


@pytest.mark.parametrize("data", [b"\xff", b"\xff\xf0\x00", b"\xff\xf1"])
def test_wrong_length_or_padding(data):
    with pytest.raises(lzloom.CorruptError):
        BIT.decode(data, np.array([64, 64]))


@pytest.mark.parametrize(("spec", "base", "literal"), [("lz78", 0, 8), ("lzw", 255, 0)])
def test_a_file_is_the_size_of_the_papers_formula(spec, base, literal):
    text = prose(2_500_000)
    count = len(lzloom.factorize(text, spec))
    classic = sum((number + base).bit_length() + literal for number in range(count)) / 8
    assert classic < len(lzloom.compress(text, spec)) < classic * 1.001
