"""LZ78: each phrase is a new node of the trie."""

from __future__ import annotations

from lzloom.plugin import Array, Batch, Job, Parser, Stream, Trie, component, slot
from lzloom_plugins.shared.bounded import Bounded
from lzloom_plugins.shared.trie_parsing import TrieParsing


@component("lz78")
class Lz78(Bounded, Parser):
    """Each phrase is the longest earlier phrase, or none, plus one byte: a·aa·b·ab·aaa·ba.

    The last phrase may repeat an earlier one. From Ziv and Lempel, "Compression of Individual
    Sequences via Variable-Rate Coding".
    """

    trie: Trie = slot("Holds the phrases so far.")

    streams = True

    def family(self) -> object:
        return self.with_bound("lz78_pairs")

    def start(self, job: Job) -> Stream:
        return _Lz78Parsing(self.trie, self, job, lzw=False)


class _Lz78Parsing(TrieParsing):
    def batch(self, text: Array, lengths: Array, parents: Array, stops: Array) -> Batch:
        return Batch(lengths, reference=parents, byte=text.take(stops))

    def last_batch(self, text: bytes) -> Batch:
        return Batch([len(text)], reference=[self.node_of(text[:-1])], byte=[text[-1]])
