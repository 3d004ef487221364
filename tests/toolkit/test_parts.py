"""The bit-packed array, rank and select, the pool and the bijection, against plain Python."""

import random

import numpy as np
import pytest

from lzloom.plugin import kernel
from lzloom.toolkit import BitVector, PackedArray, move_bits, permute, unpermute
from lzloom_plugins.tables._shared.pool import Pool


def compiled(helper):
    return kernel(helper.__wrapped__)


@pytest.mark.parametrize("width", [0, 1, 7, 8, 13, 33, 56])
def test_packed_array(width):
    rng, array, model = random.Random(width), PackedArray(50, width), [0] * 50
    get, set_ = compiled(PackedArray.get), compiled(PackedArray.set)
    for _ in range(300):
        index = rng.randrange(50)
        model[index] = rng.choice([0, (1 << width) - 1, rng.getrandbits(width)])
        set_(array, index, model[index])
    assert [get(array, i) for i in range(50)] == model


def test_move_bits():
    rng, move = random.Random(1), compiled(move_bits)
    for _ in range(300):
        data = np.frombuffer(bytearray(rng.randbytes(72)), "u1")
        bits = np.unpackbits(data, bitorder="little")
        source, target, count = (rng.randrange(256) for _ in range(3))
        bits[target : target + count] = bits[source : source + count].copy()
        move(data, source, target, count)
        assert (np.unpackbits(data, bitorder="little") == bits).all()


@pytest.mark.parametrize("length", [0, 1, 64, 512, 513, 2048, 9000])
@pytest.mark.parametrize("density", [0, 0.002, 0.5, 1])
def test_rank_and_select(length, density):
    bits = np.random.default_rng(length).random(length) < density
    vector, ones = BitVector(length), np.flatnonzero(bits).tolist()
    set_, rank, select = map(compiled, (BitVector.set, BitVector.rank, BitVector.select))
    for position in ones:
        set_(vector, position)
    vector.index()
    assert [rank(vector, i) for i in range(length + 1)] == [0, *np.cumsum(bits)]
    assert [select(vector, i) for i in range(vector.ones)] == ones


def test_pool_keeps_its_blocks_and_wastes_little():
    rng, pool, model = random.Random(2), Pool(200), dict.fromkeys(range(200), b"")
    resize, offset = kernel(Pool.resize), kernel(Pool.offset)
    for step in range(6000):
        owner = rng.randrange(200)
        size = rng.choice([0, 3000]) if step % 97 == 0 else len(model[owner]) + rng.randint(1, 30)
        size = max(size, len(model[owner])) if size else 0
        pool.make_room(size + 12)
        resize(pool, owner, size)
        block = pool.data[offset(pool, owner) :][:size]
        assert bytes(block) == model[owner][:size].ljust(size, b"\0")
        model[owner] = rng.randbytes(size)
        block[:] = list(model[owner])
    assert all(bytes(pool.data[offset(pool, o) :][: len(v)]) == v for o, v in model.items())
    assert sum(pool.space().values()) < 1.15 * sum(map(len, model.values()))


@pytest.mark.parametrize("bits", [0, 1, 2, 9, 12, 40, 62])
def test_permute_is_a_bijection(bits):
    rng = random.Random(bits)
    keys = range(1 << bits) if bits <= 12 else [rng.getrandbits(bits) for _ in range(500)]
    forward, backward = compiled(permute), compiled(unpermute)
    for key in keys:
        assert 0 <= forward(key, bits) < 1 << bits
        assert backward(forward(key, bits), bits) == key
