"""The shorthand of a version 2 header: ASCII text, in which a byte from 128 on stands for a word.

The words are part of the format. A released one never moves, and a new one goes at the end.
"""

from __future__ import annotations

import re

WORDS = (
    *('{"decode":[', '],"spec":"[', ']","page":65536}', '],"block":true}', ']","block":true}'),
    *('{"blocks":{"size":', ',"pipeline":[', '{"sequences":{"window":', '"huffman"', '"bit"'),
    *('{"arithmetic":{"model":"', '"bwt",', "mixing", "markov", "copies", "_pairs", "_codes"),
    *("{blocks: {size: ", "MiB, pipeline: [", "{lzss: {window: ", "KiB, min_length: "),
    *(", finder: ", "{chains: {depth: ", ", parsing: ", "greedy", "lazy", "huffman", "probe"),
    *("{arithmetic: {model: ", "4194304", "33554432", "262144", "131072", "false", "true"),
    *('"plugins":{"', '":{"', '":', '","', ": {", "}}, ", "}},", "]}}", "}}", ", "),
    *('{"repeats":{"window":', '}},"ans"', '}},"adaptive"', "1048576", "10485760", "16777216"),
    *("67108864", "134217728", "32768", "MiB, min_length: ", ", finder: {hurry: {key: "),
    *(", finder: {double: {key: ", ", finder: {rows: {key: ", ", finder: {tree: {depth: "),
    *(", bits: ", ", short_bits: ", ", width: ", ", lookahead: ", ", hashed: ", ", compared: "),
    *("}}, parsing: ", "optimal", ", repeats: true", ", enough: ", ", arrivals: ", "}}, ans"),
    *("adaptive", "long_range", "finder", "min_length", "128"),
    *('{"choose":{"among":[[', '{"lzp":{"min_length":64,"bits":18}},"bwt","ranks"],['),
    *(']],"full":false,"sample":', ',"margin":', "{choose: {among: [["),
    *(
        "{lzp: {min_length: 64, bits: 18}}, bwt, ranks], [",
        "]], full: false, sample: ",
        "KiB, margin: ",
    ),
    '{"numbers":{"for_numbers":[["ans"]],"for_bytes":[["noop"]]',
    '":{"for_numbers":[[',
    (
        '{"shuffle":{"width":4}},{"repeats":{"window":4194304}},"ans"]],'
        '"for_bytes":[[{"repeats":{"window":4194304}},"ans"]]'
    ),
    ',"for_bases":[{"repeats":{"window":33554432}},"ans"],"turn":true',
    (
        '}}],["x86",{"repeats":{"window":10485760}},"ans"],[{"repeats":{"window":10485760}},'
        '"ans"]],"sample":131072,"margin":10,"by":"structure"}}'
    ),
    "{numbers: {for_numbers: [[ans]], for_bytes: [[noop]]",
    ": {for_numbers: [[",
    (
        "{shuffle: {width: 4}}, {lzss: {window: 4MiB, min_length: 3, finder: {rows: {key: 5, "
        "bits: 20, width: 16, lookahead: 1}}, parsing: lazy, repeats: true}}, ans]], "
        "for_bytes: [[{lzss: {window: 4MiB, min_length: 3, finder: {rows: {key: 5, bits: 20, "
        "width: 16, lookahead: 1}}, parsing: lazy, repeats: true}}, ans]]"
    ),
    (
        ", for_bases: [{lzss: {window: 32MiB, min_length: 16, "
        "finder: {long_range: {finder: {double: {key: 5, bits: 17, short_bits: 14}}, "
        "near: 32MiB, spacing: 16, min_length: 32}}, parsing: greedy, repeats: true}}, ans], "
        "turn: true"
    ),
    (
        "{lzss: {window: 10MiB, min_length: 3, finder: {rows: {key: 6, bits: 20, width: 16, "
        "lookahead: 2}}, parsing: lazy, repeats: true}}, ans]"
    ),
    "], sample: 128KiB, margin: 10, by: structure}}",
    *("}}], [", "}}],[", "fasta", "csv", "fields", "x86", ',"by":"size"', ", by: size"),
)
_FIRST = 128
_BYTES = {word: chr(_FIRST + number) for number, word in enumerate(WORDS)}
_ANY_WORD = re.compile("|".join(map(re.escape, sorted(WORDS, key=len, reverse=True))))
_MEANINGS = dict(enumerate(WORDS, _FIRST))


def shorten(text: str) -> bytes:
    """The shorthand for ASCII text."""
    return _ANY_WORD.sub(lambda found: _BYTES[found[0]], text).encode("latin-1")


def expand(shorthand: bytes) -> str | None:
    """The text, or None if a byte stands for a word that this version lacks."""
    text = shorthand.decode("latin-1").translate(_MEANINGS)
    return text if text.isascii() else None
