"""The comparison of two runs, for a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from lzloom._experiments.comparison.changes import Change, changes, unrest_of
from lzloom._experiments.comparison.pairs import matched, rows_in
from lzloom._experiments.progress import case_name
from lzloom._experiments.results import Row
from lzloom._spec.sizes import in_units
from lzloom._system.text import printable

_CAUSES = {
    "input_sha256": "input",
    "spec": "spec",
    "index": "index",
    "sources": "code",
    **{name: name for name in ("repeat", "min_time", "in_memory", "threads", "store", "width")},
    **dict.fromkeys(("query_length", "query_count", "query_seed"), "queries"),
}
_LATER_DEFAULTS = {"in_memory": False, "width": 1}  # of settings that rows of 0.1.0 lack
_TIME_UNITS = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))


def comparison(old: Path, new: Path) -> str:
    """What differs from the results in `old` to those in `new`."""
    pairs, only_old, only_new = matched(rows_in(old), rows_in(new))
    unrest = max(unrest_of(pair[side] for pair in pairs) for side in (0, 1))
    changed = [lines for pair in pairs if (lines := _changed(*pair, unrest))]
    blocks = [[*_differing(pairs, "machine"), *_differing(pairs, "versions")], *changed]
    for place, rows in ((old, only_old), (new, only_new)):
        blocks += [[f"Only in {place}:", *(f"  {case_name(row)}" for row in rows)]] if rows else []
    blocks.append(_summary(pairs, len(changed)))
    return "\n\n".join("\n".join(map(printable, lines)) for lines in blocks if lines)


def _summary(pairs: list[tuple[Row, Row]], changed: int) -> list[str]:
    if not pairs:
        return ["The runs have no case in common."]
    lines = [f"{changed or 'None'} of {len(pairs)} common cases changed beyond noise."]
    if any(len(row.get("rounds") or ()) == 1 for pair in pairs for row in pair):
        lines.append("With one round, only large changes of time count. `repeat: 5` shows more.")
    return lines


def _differing(pairs: list[tuple[Row, Row]], field: str) -> Iterator[str]:
    """The facts that differ within some pair."""
    found: dict[str, None] = {}
    for old, new in pairs:
        before, after = old.get(field) or {}, new.get(field) or {}
        for name in before | after if before and after else ():
            values = before.get(name), after.get(name)
            if values[0] != values[1] and (name == "source" or None not in values):
                found[f"  {name}: {values[0] or 'unknown'} -> {values[1] or 'unknown'}"] = None
    if found:
        yield f"The {field.removesuffix('s')}s differ:"
        yield from found


def _changed(old: Row, new: Row, unrest: float) -> list[str]:
    if old["status"] != new["status"]:
        reason = new.get("reason") or old.get("reason")
        lines = [f"  status: {old['status']} -> {new['status']}" + f" ({reason})" * bool(reason)]
    else:
        lines = list(map(_line, changes(old, new, unrest)))
    return [case_name(new) + _causes(old, new), *lines] if lines else []


def _causes(old: Row, new: Row) -> str:
    """What makes the two differ as cases."""
    if old["key"] == new["key"]:
        return ""
    before, after = _LATER_DEFAULTS | old, _LATER_DEFAULTS | new
    names = dict.fromkeys(n for key, n in _CAUSES.items() if before.get(key) != after.get(key))
    return f"  (other {', '.join(names)})" if names else ""


def _line(change: Change) -> str:
    old, new = (_amount(value, change.unit) for value in (change.old, change.new))
    return (
        f"  {change.name:<20}{old:>12} -> {new:>12}  {_relative(change.old, change.new)}".rstrip()
    )


def _amount(value: float, unit: str) -> str:
    if unit == "memory":
        return in_units(int(value))
    if unit == "seconds":
        name, size = next((unit for unit in _TIME_UNITS if value >= unit[1]), _TIME_UNITS[-1])
        return f"{value / size:,.{max(0, 3 - len(str(int(value / size))))}f} {name}"
    return f"{value:,}" if isinstance(value, int) else f"{value:,.3f}"


def _relative(old: float, new: float) -> str:
    if not old:
        return ""
    percent = 100 * (new - old) / old
    return f"{percent:+,.0f}%" if abs(percent) >= 10 else f"{percent:+.2g}%"
