"""Sorts cases into the rows, series and panels of a view."""

from __future__ import annotations

import collections
import re
from collections.abc import Iterable, Sequence

from lzloom._experiments.report.columns import (
    LABELS,
    Record,
    in_words,
    is_measured,
    label,
    number,
    variables_in,
)
from lzloom._experiments.report.escapes import visible

_OF_THE_BUILT = (
    *("input_bytes", "compressed_bytes", "ratio", "bits_per_byte", "index_bytes", "index_per_byte"),
    *("build_seconds", "build_cpu_seconds", "build_memory_bytes", "space_bytes", "space_per_byte"),
)
"""The columns of the task `query` that are there before the first query."""
_MEANINGLESS_ALONE = ("none", "true", "false", "yes", "no", "on", "off", "auto")
_GAP = "\0"  # where a label had a variable's value


def telling_apart(records: list[Record], keys: Sequence[str]) -> list[str]:
    """The labels and variables to add to `keys`, so that no two cases agree in all of them."""

    def groups(*more: str) -> int:
        return len({tuple(record.get(key) for key in (*keys, *more)) for record in records})

    added: list[str] = []
    candidates = [*LABELS, *variables_in(records)]
    while (count := groups(*added)) < len(records):
        best = max(candidates, key=lambda key: groups(*added, key))
        if groups(*added, best) == count:
            break
        added.append(best)
    return sorted(added, key=candidates.index)


def name_of(record: Record, keys: Sequence[str]) -> str:
    """What a case has under these keys, as in `lzss, hash, threads 2`."""
    return ", ".join(_named(record, key) for key in keys if label(record, key))


def _named(record: Record, key: str) -> str:
    value = label(record, key)
    is_unclear = number(record, key) is not None or value.lower() in _MEANINGLESS_ALONE
    return f"{in_words(key)} {value}" if key[0] == "$" and is_unclear else value


def case_names(records: list[Record]) -> list[str]:
    """A name for each case that no other has."""
    keys = ["input", "pipeline", *telling_apart(records, ["input", "pipeline"])]
    return [visible(name_of(record, keys)) for record in without(records, [])]


def of_the_inputs(records: list[Record]) -> list[str]:
    """`input`, and the variables that only tell inputs apart."""
    inputs = len({record.get("input") for record in records})
    return ["input"] + [
        key
        for key in variables_in(records)
        if len({(record.get("input"), record.get(key)) for record in records}) == inputs
        and len({record.get(key) for record in records}) > 1
    ]


def without_repeats(
    records: list[Record], shown: Sequence[str], values: Sequence[str]
) -> list[Record]:
    """Keep one case for all values of each variable that is not shown and changes no figure.

    Where the figure is one of building, measured anew for each kind of query, the median stays.
    """
    if not any(map(is_measured, values)):
        return records
    for variable in variables_in(records):
        keys = [key for key in (*LABELS, *variables_in(records)) if key != variable]
        groups = collections.defaultdict(list)
        for record in records:
            groups[tuple(record.get(key) for key in (*keys, *shown))].append(record)
        done = [[r for r in group if r["status"] == "ok"] for group in groups.values()]
        if any(len(group) > 1 for group in done) and all(_agree(g, values) for g in done):
            kept = [ok or group for ok, group in zip(done, groups.values(), strict=True)]
            records = [_median(group, values) | {variable: None} for group in kept]
    return records


def _agree(records: list[Record], values: Sequence[str]) -> bool:
    def facts(record: Record) -> tuple[object, ...]:
        if record.get("task") == "query" and set(values) <= set(_OF_THE_BUILT):
            return record.get("spec"), record.get("index")
        return tuple(of.get(key) for of in (record, record.get("baseline") or {}) for key in values)

    return len(set(map(facts, records))) <= 1


def _median(records: list[Record], keys: Sequence[str]) -> Record:
    return sorted(records, key=lambda r: [number(r, key) or 0 for key in keys])[len(records) // 2]


def without(
    records: list[Record], keys: Iterable[str | None], of_inputs: Iterable[str] = ()
) -> list[Record]:
    """Put the labels into words, less the variables among `keys`, which the view shows elsewhere.

    `lzss: {window: 1KiB}` and `lzss: {window: 2KiB}` both become `lzss`, so that one line can join
    them. The variables `of_inputs` leave only the inputs' labels.
    """
    variables = [key for key in keys if key and key[0] == "$"]
    for place in LABELS:
        texts = [label(record, place) for record in records]
        for key in dict.fromkeys([*variables, *(of_inputs if place == "input" else ())]):
            pairs = [(text, r.get(key) or "") for text, r in zip(texts, records, strict=True)]
            general = _general(pairs, key[1:])
            texts = [general.get(pair, pair[0]) for pair in pairs]
        records = [r | {place: _worded(t, r)} for t, r in zip(texts, records, strict=True)]
    return records


def _worded(text: str, record: Record) -> str:
    """A label that several cases would share has their values after it, as in `(n=4, t=hash)`."""
    for name, value in (record.get("variables") or {}).items() if "=" in text else ():
        words = _named({f"${name}": value}, f"${name}")
        for around in ("({})", "({}, ", ", {})", ", {},"):
            text = text.replace(around.format(f"{name}={value}"), around.format(words))
    return text


def _general(cases: list[tuple[str, str]], name: str) -> dict[tuple[str, str], str]:
    """For each label and value, what is left of a pattern that gives a label with every value."""
    pairs = {(text, value) for text, value in cases if value}
    values, patterns = {value for _, value in pairs}, {}
    counts = collections.Counter(text for text, _ in pairs)
    for text, value in pairs:
        if len(values) < 2 or counts[text] > 1:  # a label that holds the value has only one
            continue
        starts = [found.start() for found in re.finditer(re.escape(value), text)]
        cuts = [text.split(value), *([text[:at], text[at + len(value) :]] for at in starts)]
        for parts in cuts if starts else ():
            if all((other.join(parts), other) in pairs for other in values):
                patterns[text, value] = _GAP.join(parts)
                break
    short = {pattern: _closed(pattern, name) for pattern in patterns.values()}
    others = {text for text, value in cases if (text, value) not in patterns}
    uses = collections.Counter([*short.values(), *others, ""])
    return {
        pair: short[pattern] if uses[short[pattern]] == 1 else _spelled(pattern, name)
        for pair, pattern in patterns.items()
    }


def _spelled(pattern: str, name: str) -> str:
    """For a label that would be another's without the variable."""
    pattern = re.sub(rf"\b{name}[ =]+{_GAP}", f"by {_GAP}", pattern)
    return pattern.replace(_GAP, in_words(name))


def _closed(pattern: str, name: str) -> str:
    """Drop each gap with the option or the word that it belongs to, and what that leaves empty."""
    text = re.sub(rf"\b\w+: {_GAP}(?=[,}}]|$)|\b\w+ ?= ?{_GAP}|\b{name} {_GAP}", _GAP, pattern)
    for old, new in (
        (rf"(?<!\S)-+{_GAP}", _GAP),
        (rf", {_GAP}(?=[,)}}\]]|$)|(?:^|(?<=[({{\[])){_GAP}[,:] ", ""),
        (rf": \{{{_GAP}?\}}| ?\({_GAP}?\)| {_GAP}(?= |$)|{_GAP}", ""),
        (r"\{([^{}:, ]+)\}", r"\1"),
    ):
        text = re.sub(old, new, text)
    return text.strip(" ,-_:")
