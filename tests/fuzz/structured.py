"""Texts in which the splitters find something, and which lead them into each of their forms."""

import functools
import random
from pathlib import Path

import numpy as np

import lzloom
from support.texts import noise, prose

_EVERY_FORM = Path(__file__).parents[1] / "fixtures" / "v2-tables" / "every-form.lzl"


@functools.cache
def tables():
    every_form, rng = lzloom.decompress(_EVERY_FORM.read_bytes()), random.Random(0)
    towns = [(word, rng.randrange(10**5)) for word in prose(200).split()[:12]]
    rows = [
        b"%d,%s,%d,%d.%d\n" % (i // 2, *rng.choice(towns), i, rng.randrange(120))
        for i in range(150)
    ]
    repeated = b"".join(rng.choices(rows[:20], k=100))
    return [b"id,town,code,price\n" + b"".join(rows), repeated, every_form[:2500], every_form]


@functools.cache
def genomes():
    rng = random.Random(0)
    bases = bytes(rng.choices(b"ACGT", k=700))
    turned = bases[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
    mixed = bases[:90].lower() + b"N" * 20 + bases[90:500].replace(b"T", b"U") + b"R" + bases
    protein = bytes(rng.choices(b"ACDEFGHIKLMNPQRSTVWY", k=300))

    def fasta(ending, *sequences):
        lines = [[b">one", *(s[at : at + 60] for at in range(0, len(s), 60))] for s in sequences]
        return ending.join(line for record in lines for line in record)

    return [fasta(b"\n", bases, turned) + b"\n", fasta(b"\r\n", mixed), fasta(b"\n", protein)]


@functools.cache
def arrays():
    """Pairs of the options of `numbers` and a text."""
    rng = np.random.default_rng(0)
    walk = rng.integers(-9, 10, 400).cumsum()
    odd = np.where(rng.random(400) < 0.03, np.nan, walk / 100)
    forms = {
        "i1": [walk],
        ">i2": [walk, rng.choice([3, 500, -7], 400)],
        "<u4": [walk * 1000 + 7, np.zeros(400)],
        "<i8": [walk.cumsum() << 30, rng.integers(-(2**62), 2**62, 400)],
        "<f2": [walk / 8],
        "<f4": [odd, walk / 64, rng.normal(size=400), walk * 0.37 + 5],
        ">f8": [odd, rng.normal(size=400).astype("f4"), walk * np.pi],
    }
    grid = np.add.outer(walk[:20], walk[20:40] * 50)
    plain = [({"dtype": t}, a.astype(t).tobytes()) for t, some in forms.items() for a in some]
    rows = {"dtype": "<i4", "shape": [20, 20], "order": 1, "row_order": 1}
    cube = {"dtype": "<i4", "shape": [4, 5, 20]}
    return plain + [(options, grid.astype("<i4").tobytes() + b"x") for options in (rows, cube)]


@functools.cache
def records():
    return b"".join(b"%4d" % i + noise(2, i) + b"\0\1" for i in range(120)) + b"cut"


@functools.cache
def for_splitter(name):
    """Pairs of options and a text. A splitter that is not known here gets all texts."""
    known = {
        "csv": lambda: [({}, text) for text in tables()],
        "fasta": lambda: [({}, text) for text in genomes()],
        "numbers": arrays,
        "fields": lambda: [(o, records()) for o in ({"width": 8}, {"dtype": "S4,<u2,>i2"})],
    }
    return known[name]() if name in known else [({}, t) for k in known for _, t in for_splitter(k)]
