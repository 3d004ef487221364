"""A table for the trie `hash`: a map from keys to values, with 0 for a missing key."""

import lzloom
from lzloom.plugin import Table, TableState, component


@component("python_dict")
class PythonDict(Table):
    """Keeps the entries in a dict."""

    def create(self, demand):
        return Entries()


class Entries(TableState):
    def __init__(self):
        self.entries = {}

    def get(self, key):
        return self.entries.get(key, 0)

    def put(self, key, value):
        self.entries[key] = value


if __name__ == "__main__":
    registry = lzloom.Registry(plugins=[__file__])
    spec = "lz78: {trie: {hash: {table: python_dict}}}"
    phrases = lzloom.factorize(b"aaababaaaba", spec, registry=registry)
    assert phrases.lengths.tolist() == [1, 2, 1, 2, 3, 2]  # a·aa·b·ab·aaa·ba
