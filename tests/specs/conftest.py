from typing import Literal

import pytest

import lzloom
from lzloom.plugin import Component, Size, Transform, Trie, component, option, slot


class Gadget(Component):
    kind = "gadget"


@component("no")
class Plain(Gadget):
    """Offers nothing, under a name that YAML would read as false."""


@component("1e3")
class Able(Gadget):
    """Offers something, under a name that YAML would read as a number."""

    offers = ("spin",)


@component("knobs")
class Knobs(Transform):
    """Has an option of each sort."""

    variant: Literal[1, 2, 3] = option(1)
    pick: Literal["left", "any"] = option("left", when={"variant": (2, 3)})
    size: Size = option(1 << 20, minimum=1)
    load: float = option(0.5, minimum=0.1, maximum=0.95)
    height: int | None = option(None, minimum=0)
    quick: bool = False
    label: str = ""
    trie: Trie = slot()
    gadget: Gadget | None = slot(needs=("spin",), excludes=("trie",))

    def __attrs_post_init__(self):
        if self.quick and self.height:
            raise ValueError("a quick run has no height")


@component("picky")
class Picky(Transform):
    """Has no defaults."""

    count: int = option()
    gadget: Gadget = slot()


@pytest.fixture(scope="session")
def plugins():
    return [Plain, Able, Knobs, Picky]


@pytest.fixture(scope="session")
def registry(plugins):
    return lzloom.Registry(plugins=plugins)
