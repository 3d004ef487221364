"""Time and memory at ten times the input."""

from __future__ import annotations

from collections.abc import Iterator

from marks.bench import Bench, Mark, at_most, count_phrases

_PARSERS = "closed fp78 fpa78 lexparse lz77 lz78 lzd lzhb lzmw lzw"
_LONG = 3_000_000


def of_parsers(bench: Bench) -> Iterator[Mark]:
    texts = {name: bench.text(name, _LONG) for name in ("fib", "versions")} | {
        "a run": b"a" * _LONG
    }
    for parser in _PARSERS.split():
        growth = {
            name: bench.time(count_phrases, text, parser, rounds=2)
            / bench.time(count_phrases, text[: len(text) // 10], parser, rounds=bench.rounds)
            for name, text in texts.items()
        }
        worst = max(growth, key=growth.__getitem__)
        yield at_most(
            f"`{parser}`, time for ten times the input (worst: {worst})", growth[worst], 15
        )


def of_pipelines(bench: Bench) -> Iterator[Mark]:
    english = bench.text("english")
    tenth = bench.saved("tenth", english[: len(english) // 10])
    for spec in ("lz78", "lzw"):
        short, long = (
            bench.round_trip(spec, path)[0] for path in (tenth, bench.inputs / "english")
        )
        yield at_most(
            f"`{spec}`, memory for ten times the input", long.extra_mib / short.extra_mib, 10
        )
    tenfold = bench.saved("tenfold", english, 10)
    for spec in ("lzw: {max_phrases: 65536}", "lowmem", "fast", "default"):
        short, long = (bench.round_trip(spec, path) for path in (bench.inputs / "english", tenfold))
        more = max(long[way].extra_mib - short[way].extra_mib for way in (0, 1))
        yield at_most(f"`{spec}`, more MiB for ten times the input", more, 2)
        yield at_most(
            f"`{spec}`, time for ten times the input", long[0].seconds / short[0].seconds, 15
        )
        if spec == "lowmem":
            yield at_most("`lowmem`, extra MiB", max(long[0].extra_mib, long[1].extra_mib), 8)
