"""A compile error names the author's file and line, and says what to do."""

import inspect

import numpy as np
import pytest

import lzloom
from lzloom.plugin import Array, Compiled, allocate, kernel, store_word

TABLE = [1, 2, 3]
NAMES = {"np": np, "allocate": allocate, "store_word": store_word, "TABLE": TABLE}


class State(Compiled):
    count: int
    cells: Array

    def __init__(self):
        self.count, self.cells, self.loose = 0, np.zeros(4, "u4"), 1

    def step(self, by):
        return self.count + by


MISTAKES = [
    ("seen = [n]; n = seen[0]", "no lists"),
    ("seen = {}; seen[n] = 1", "no dicts"),
    ("n = len({n, 1})", "no dicts or sets"),
    ("n = sum(x for x in a)", "write a loop"),
    ("print(n)", "LZLOOM_INTERPRET=1"),
    ("breakpoint()", "LZLOOM_INTERPRET=1"),
    ("a[0] = n / 2", "cannot hold a float: divide with `//`"),
    ("n = a[n / 2]", "index must be an integer"),
    ("s.count = n / 2", "`count` is not a float field"),
    ("n = (n / 2) >> 1", "Bit operations take integers"),
    ("for i in n: a[i] = 0", "write `range(n)`"),
    ("n = len(np.zeros(n))", "cannot allocate"),
    ("n = len(allocate(n, 'u1'))", "cannot allocate"),
    ("a[0:2] = 0", "cannot assign to a slice"),
    ("n = len(a[::2])", "cannot have a step"),
    ("n = a[0, 1]", "one dimension"),
    ("a.append(n)", "Arrays have no `append`"),
    ("n = a.size", "Arrays have no `size`"),
    ("n = len(a + 1)", "whole array"),
    ("n = int(n in (a[0], 2))", "no `in` test"),
    ("n = int(n not in range(4))", "no `in` test"),
    ("n = int(n in a)", "no `in` test"),
    ("n = n[0]", "number cannot be indexed"),
    ("n = n.bit_length()", "call `bit_length(x)`"),
    ("n = s.loose", "`State` has no field or plain method `loose`"),
    ("s.loose = n", "annotate `loose`"),
    ("s.cells = a", "set it in Python"),
    ("n = s.step()", "arguments do not fit"),
    ("n = store_word(a, 0, 0)", "`store_word` cannot be called with"),
    ("n = lenght(a)", "`lenght` is not defined"),
    ("n = TABLE[n]", "make it a numpy array"),
    ("n &= 1 << 64", "64 bits"),
    ("raise ValueError(f'bad {n}')", "constant message"),
    ("import math", "top of the file"),
    ("global COUNT; COUNT = n", "Globals are constants"),
    ("yield n", "cannot yield"),
    ("n = mistaken(s, a, n - 1)", "cannot be recursive"),
    ("n = super().step(n)", "no `super()`"),
    ("return a", "It returns Array"),
]


def load(path, source):
    path.write_text(source)
    names = dict(NAMES)
    exec(compile(source, str(path), "exec"), names)
    return names


@pytest.mark.parametrize(("line", "remedy"), MISTAKES)
def test_a_typical_mistake(tmp_path, line, remedy):
    path = tmp_path / "mine.py"
    names = load(path, f"def mistaken(s, a, n):\n    a[1] = 0\n    {line}\n    return n\n")
    with pytest.raises(lzloom.PluginError) as caught:
        kernel(names["mistaken"])(State(), np.zeros(9, "u4"), 3)
    sentence, *place = str(caught.value).splitlines()
    assert remedy in sentence, caught.value.__cause__
    assert place == [f"{path}, line 3:", f"    {line}"]


def test_a_mistake_in_a_helper_names_its_caller_too():
    def halve(a):
        a[0] = a[1] / 2

    def outer(a):
        halve(a)

    with pytest.raises(lzloom.PluginError) as caught:
        kernel(outer)(np.zeros(2, "u1"))
    line = inspect.getsourcelines(halve)[1] + 1
    assert str(caught.value).splitlines()[1:] == [
        f"{__file__}, line {line}:",
        "    a[0] = a[1] / 2",
        f"called from {__file__}, line {line + 3}:",
        "    halve(a)",
    ]
