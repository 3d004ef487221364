"""Texts with a structure, which lead splitters and indexes into kernels that others never need."""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

_ROWS, _ITEMS = 1500, 1 << 14


def for_splitters() -> Iterator[bytes]:
    """Tables, sequences, arrays and records."""
    yield from _tables(random.Random(0))
    yield from _sequences(random.Random(0))
    yield from _arrays(np.random.default_rng(0))


def versions() -> bytes:
    """A collection that is long and repetitive enough to be indexed by way of a parse."""
    rng, text = random.Random(0), bytearray()
    version = bytearray(rng.randbytes(150_000))
    for _ in range(12):
        text += version
        version[rng.randrange(len(version))] ^= 1
    return bytes(text)


def _tables(rng: random.Random) -> Iterator[bytes]:
    towns = [(rng.randbytes(rng.randint(2, 6)).hex(), rng.randrange(10**6)) for _ in range(200)]
    rows = ["id,time,town,code,price,reading,note"]
    for number in range(_ROWS):
        town, code = rng.choice(towns)
        time = f"{number // 60 % 24:02}:{number % 60:02}:{rng.randrange(60):02}"
        price = "NA" if number % 97 == 5 else f"{rng.randrange(10**5) / 100:.2f}"
        reading = f"{rng.uniform(-9, 9):.{rng.randint(1, 4)}f}"
        note = rng.randbytes(rng.randint(1, 9)).hex()
        rows.append(f'{number},{time},{town},{code},{price},{reading},"{note}, {town}"')
    yield "\n".join([*rows, ""]).encode()
    yield "\r\n".join(["A title", rows[0], *rng.choices(rows[1:300], k=_ROWS)]).encode()


def _sequences(rng: random.Random) -> Iterator[bytes]:
    def fasta(*sequences: bytes) -> bytes:
        lines = ([b">name", *(s[i : i + 60] for i in range(0, len(s), 60))] for s in sequences)
        return b"".join(line + b"\n" for record in lines for line in record)

    bases = bytes(rng.choices(b"ACGT", k=30_000))
    turned = bases[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
    yield fasta(bases, turned, bases[:900].lower() + b"N" * 300 + bases.replace(b"T", b"U"))
    yield fasta(*(bytes(rng.choices(b"ACDEFGHIKLMNPQRSTVWY", k=900)) for _ in range(30)))


def _arrays(rng: np.random.Generator) -> Iterator[bytes]:
    walk = rng.integers(-99, 100, _ITEMS).cumsum()
    grid = np.add.outer(walk[:128], walk[128:256] * 9).ravel() + rng.integers(0, 3, _ITEMS)
    measured = np.where(rng.random(_ITEMS) < 0.01, np.nan, walk / 100)
    for values in (walk, grid, walk * 1000 + 7):
        for dtype in ("u1", "<i2", "<i4", "<i8"):
            yield values.astype(dtype).tobytes()
    for values in (measured, walk / 64, grid / 64, grid * np.pi, rng.normal(size=_ITEMS)):
        for dtype in ("<f4", "<f8"):
            yield values.astype(dtype).tobytes()
    yield np.rec.fromarrays([walk, measured, grid], "<i4,<f8,u1").tobytes()
