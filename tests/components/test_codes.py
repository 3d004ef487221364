"""The integer codes and rANS."""

import numpy as np
import pytest
from bitarray import bitarray

import lzloom
from support import matrix
from support.texts import noise, prose

BOUND = 2**56


def encode(spec, values, bounds=BOUND):
    values = np.array(values, np.int64)
    coder = matrix.build(spec, "encoder").coder("byte")
    return bytes(coder.encode(values, np.full(len(values), bounds, np.int64)))


def decode(spec, data, count):
    return matrix.build(spec, "encoder").coder("byte").decode(data, np.full(count, BOUND)).tolist()


def packed(bits):
    return bitarray(bits, endian="big").tobytes()


def gamma(number):
    return "0" * (number.bit_length() - 1) + f"{number:b}"


@pytest.mark.parametrize(
    ("spec", "values", "data"),
    [
        # Elias numbers from 1, so his table starts at the value 0.
        ("elias_gamma", [0, 1, 2, 3, 7, 16], packed("1 010 011 00100 0001000 000010001")),
        ("elias_gamma", [BOUND - 1], packed(gamma(BOUND))),
        ("elias_delta", [0, 1, 2, 3, 7, 16], packed("1 0100 0101 01100 00100000 001010001")),
        ("elias_delta", [BOUND - 1], packed(gamma(57) + "0" * 56)),
        ("rice: {low_bits: 0}", [0, 1, 2, 3], b"\0" + packed("1 01 001 0001")),
        ("rice: {low_bits: 2}", [0, 3, 4, 9], b"\2" + packed("100 111 0100 00101")),
        ("rice: {low_bits: 3}", [38], b"\3" + packed("00001 110")),  # RFC 9639, section 5
        ("rice: {low_bits: 0}", [31, 32], b"\0" + packed(f"{1:032b} {1:033b} 00110 00000")),
        # The DWARF standard's examples of unsigned LEB128.
        ("vbyte", [2, 127, 128, 129, 130, 12857], bytes.fromhex("02 7f 8001 8101 8201 b964")),
        ("vbyte", [BOUND - 1], b"\xff" * 7 + b"\x7f"),
        ("ascii", [0, 12, BOUND - 1], b"0 12 72057594037927935\n"),
        ("rans", [5] * 99, packed(f"00 {gamma(6)} 1 {gamma(251)} {1 << 24:040b}")),
    ],
)
def test_bit_patterns(spec, values, data):
    assert encode(spec, values) == data
    assert decode(spec, data, len(values)) == values


@pytest.mark.parametrize("spec", ["elias_gamma", "elias_delta", "rice", "vbyte", "ascii", "rans"])
def test_a_column_of_the_wrong_length(spec):
    data = encode(spec, [1000, 2000, 3000])
    for damaged in (b"", data[:-1], data + b"\0", data + data):
        with pytest.raises(lzloom.CorruptError):
            decode(spec, damaged, 3)


@pytest.mark.parametrize(
    ("spec", "data"),
    [
        ("elias_gamma", packed(gamma(2 * BOUND))),
        ("elias_delta", packed(gamma(58) + "0" * 57)),
        ("rice", b"\x39" + packed("1" + "0" * 57)),
        ("rice", b"\0" + packed("0" * 33 + "1")),
        ("vbyte", b"\x80" * 8 + b"\1"),
        *(("ascii", line) for line in (b"-1\n", b"1_0\n", b"9" * 30 + b"\n", b"\n", b"\xff\n")),
    ],
)
def test_invalid_codes(spec, data):
    with pytest.raises(lzloom.CorruptError):
        decode(spec, data, 1)


@pytest.mark.parametrize("mean", [1.1, 20, 10**6])
def test_rice_picks_its_bits_well_in_spite_of_an_outlier(mean):
    values = np.random.default_rng(0).geometric(1 / mean, 5000) - 1
    best = min(len(encode({"rice": {"low_bits": bits}}, values)) for bits in range(24))
    assert len(encode("rice", [*values, BOUND - 1])) <= 1.02 * best + 13


@pytest.mark.parametrize("spec", ["ascii", "[lzw, ascii]", "columns: {byte: ascii}"])
def test_stored_data_never_replaces_ascii(spec):
    assert b"97 98 99" in lzloom.compress(b"abcd", spec)


@pytest.mark.parametrize(
    "text",
    [
        prose(65_536),
        noise(65_536),
        noise(65_536, letters=3),
        bytes(64_000) + noise(1536, letters=4),
    ],
    ids=["prose", "random", "three letters", "skewed"],
)
def test_rans_is_close_to_the_entropy(text):
    counts = np.unique(list(text), return_counts=True)[1]
    entropy = -(counts * np.log2(counts / len(text))).sum() / 8
    assert entropy < len(encode("rans", list(text), 256)) < 1.001 * entropy + 2 * len(counts) + 16


def test_rans_codes_large_integers_and_distances():
    rng, positions = np.random.default_rng(0), np.arange(10**9, 10**9 + 8000)
    assert len(encode("rans", rng.integers(2**19, 2**20, 8000))) < 1.002 * 19_000
    assert len(encode("rans", positions - rng.integers(1, 17, 8000), positions)) < 1.02 * 4000


@pytest.mark.parametrize(
    ("flags", "gammas"),
    [
        ("00", [257]),  # no symbol
        ("00", [1, 3, 256]),  # the sum is no power of two
        ("00", [1, 2**15, 256]),
        ("00", [1, 2**55, 1, 2**55, 255]),
        ("00", [1, 1, 257]),  # a symbol past 255
        ("01", [237, 1, 20]),  # no such bucket
    ],
)
def test_an_invalid_rans_table(flags, gammas):
    with pytest.raises(lzloom.CorruptError, match="table"):
        decode("rans", packed(f"{flags} {' '.join(map(gamma, gammas))} {1 << 24:040b}"), 1)
