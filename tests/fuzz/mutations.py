"""Random changes to bytes, and to the trees that JSON and YAML describe."""

import copy
import re

import numpy as np

from lzloom._model.options import options_of
from lzloom.plugin import varint
from support import matrix

EDGES = [(1 << bits) + step for bits in (7, 8, 16, 20, 24, 31, 32, 40, 55, 56, 62, 63)
         for step in (-1, 0, 1)]  # fmt: skip
ODDITIES = [
    *(None, True, False, 0, -1, 1.5, 1e308, 5e-324, float("nan"), float("inf"), 10**30, 10**400),
    *("", "a b", "\0", "\ud800", "é", "²", "1TiB", "9" * 5000, "$x", "${", "$", "%s {}"),
    *([], {}, [[]], [None], {"": None}),
]
NAMES = sorted(matrix.COMPONENTS)
_VARINT = re.compile(rb"[\x80-\xff]{0,8}[\0-\x7f]")


def number(rng, old=0):
    """A neighbour of `old`, a small number, or one at which some type overflows."""
    near = max(0, old + rng.choice([-2, -1, 1, 2]))
    return rng.choice([near, near, rng.randrange(4), rng.randrange(600), *rng.sample(EDGES, 2)])


def varint_at(data, place):
    """The value and the end of a varint, which is empty where there is none."""
    found = _VARINT.match(data, place)
    digits = found[0] if found else b""
    return sum((byte & 127) << 7 * i for i, byte in enumerate(digits)), place + len(digits)


def _place(rng, data):
    """Counts and sizes tend to be near the ends."""
    near = min(len(data), int(rng.expovariate(1 / 10)))
    return rng.choice([near, len(data) - near, *(rng.randint(0, len(data)) for _ in range(3))])


def _flip(rng, data, at, _donor):
    data[at : at + 1] = [byte ^ 1 << rng.randrange(8) for byte in data[at : at + 1]]


def _overwrite(rng, data, at, _donor):
    size = min(rng.choice([1, 1, 1, 2, 8, 64]), len(data) - at)
    data[at : at + size] = rng.choice([rng.randbytes(size), bytes(size), b"\xff" * size])


def _integer(rng, data, at, _donor):
    size = rng.choice([1, 2, 4, 8])
    at = max(0, at - rng.choice([0, at % size, (at - 1) % size]))
    value = number(rng, int.from_bytes(data[at : at + size], "little"))
    data[at : at + size] = (value % 256**size).to_bytes(size, "little")


def _varint(rng, data, at, _donor):
    old, end = varint_at(data, at)
    data[at:end] = varint(number(rng, old))


def _cut(rng, data, at, _donor):
    del data[at : at + rng.choice([1, 1, 3, 20, len(data)])]


def _insert(rng, data, at, _donor):
    data[at:at] = rng.randbytes(rng.choice([1, 1, 3, 20]))


def _splice(rng, data, at, donor):
    source, size = rng.choice([data, donor]), rng.choice([2, 8, 50, 5000])
    start = _place(rng, source)
    data[at : at + rng.choice([0, size])] = source[start : start + size]


_CHANGES = [_flip, _flip, _overwrite, _integer, _varint, _cut, _insert, _splice]


def of_bytes(rng, data, donor=b""):
    """A few changes, some of which bring in parts of `donor`."""
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        rng.choice(_CHANGES)(rng, data, _place(rng, data), donor)
    return bytes(data)


def of_array(rng, array):
    """A few of its integers change, or its length."""
    way = rng.random()
    if way < 0.2 or not len(array):
        data = of_bytes(rng, array.tobytes())
        size = rng.choice([array.nbytes, len(data) - len(data) % array.itemsize])
        return np.frombuffer(data.ljust(size, b"\0")[:size], array.dtype)
    array = array.copy()
    for _ in range(rng.choice([1, 1, 2, 5, 50])):
        place, other = rng.randrange(len(array)), rng.randrange(len(array))
        if way < 0.4:
            array[[place, other]] = array[[other, place]]
        elif way < 0.6:
            array.view(np.uint8)[rng.randrange(array.nbytes)] ^= 1 << rng.randrange(8)
        else:
            value = rng.choice([1, 1, 1, -1]) * number(rng, int(array[place]))
            array[place] = np.array(value % 2**64, np.uint64).astype(array.dtype)
    return array


def of_list(rng, items):
    """An item is dropped, doubled or moved."""
    items = list(items)
    if items:
        item = items.pop(rng.randrange(len(items)))
        for _ in range(rng.randrange(3)):
            items.insert(rng.randint(0, len(items)), copy.deepcopy(item))
    return items


def _component(rng, name, depth=0):
    """A component with some of its own options, which are often valid."""
    options = [o for o in options_of(matrix.COMPONENTS[name]).values() if rng.random() < 0.5]
    return {name: {o.name: _setting(rng, o, depth) for o in options}} if depth < 3 else name


def _setting(rng, option, depth):
    if option.type in ("slot", "named", "pipeline"):
        return _component(rng, rng.choice(matrix.names(option.kind) or NAMES), depth + 1)
    if option.type == "bool":
        return rng.random() < 0.5
    return rng.choice(option.choices or [option.minimum, option.maximum, number(rng)])


def _branches(tree):
    if isinstance(tree, list | dict):
        for key in range(len(tree)) if isinstance(tree, list) else tree:
            yield tree, key
            yield from _branches(tree[key])


def _changed(rng, value, others):
    if rng.random() < 0.35:
        return copy.deepcopy(rng.choice([*rng.sample(ODDITIES, 2), rng.choice(others), [value]]))
    name = next(iter(value), None) if isinstance(value, dict) else value
    if name in NAMES:
        rival = rng.choice(matrix.names(matrix.COMPONENTS[name].kind))
        return _component(rng, rng.choice([name, name, rival, rival, rng.choice(NAMES)]))
    if isinstance(value, dict):
        return dict(of_list(rng, value.items()))
    if isinstance(value, list):
        return of_list(rng, value)
    if isinstance(value, bool):
        return not value
    return number(rng, value if isinstance(value, int) else 0)


def of_tree(rng, tree):
    """A few values get another type, size, order or component."""
    root = [copy.deepcopy(tree)]
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        branches = list(_branches(root))
        parent, key = rng.choice(branches)
        parent[key] = _changed(rng, parent[key], [p[k] for p, k in branches])
    return root[0]
