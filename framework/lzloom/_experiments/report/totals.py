"""Sums and geometric means over inputs."""

from __future__ import annotations

import statistics
from collections.abc import Iterable

from lzloom._experiments.report.columns import QUOTIENTS, Record, is_measured, quotient
from lzloom._experiments.report.readings import Reading, count_of, joined, listed, reading

NAMES = {"sum": "Sum", "geomean": "Geometric mean"}


class Totals:
    """The totals of one table. All those of a column of figures cover the same inputs."""

    def __init__(self, kind: str, records: list[Record], keys: Iterable[str]) -> None:
        self._kind, self._has_gaps = kind, False
        self._every = list(dict.fromkeys(record["whole_input"] for record in records))
        self._inputs = {
            key: {r["whole_input"] for r in records if self._reading(r, key)}
            for key in keys
            if is_measured(key) or key == "input_bytes"
        }

    def _reading(self, record: Record, key: str) -> Reading | None:
        found = reading(record, key)
        return found if found and (self._kind == "sum" or found.value > 0) else None

    def of(self, records: list[Record], key: str) -> Reading | None:
        """The total of these cases, unless they lack an input that others have."""
        found = [(r, figure) for r in records if (figure := self._reading(r, key))]
        if not found or key not in self._inputs:
            return None
        if sorted(record["whole_input"] for record, _ in found) != sorted(self._inputs[key]):
            self._has_gaps = True
            return None
        marks = joined(figure.marks for _, figure in found)
        if self._kind == "geomean":
            mean = statistics.geometric_mean(figure.value for _, figure in found)
            return Reading(mean, mean, mean, marks)
        total = reading(_summed([record for record, _ in found], key), key)
        return total and total._replace(marks=marks)

    def notes(self) -> list[str]:
        """Which inputs the totals cover."""
        name, inputs = NAMES[self._kind].lower(), count_of(len(self._every), "input")
        covered = [inputs for inputs in self._inputs.values() if inputs]
        lost = [name for name in self._every if any(name not in inputs for inputs in covered)]
        notes = [f"The {name} is over {inputs}."]
        if lost:
            notes = [f"Of {inputs}, the {name} leaves out what no case has a value for: "]
            notes[0] += f"{listed(lost)}."
        if self._has_gaps:
            value = "a value" if self._kind == "sum" else "a value above zero"
            notes.append(f"It is not given where an input lacks {value}.")
        return notes


def _summed(records: list[Record], key: str) -> Record:
    """One case for all the inputs. A quotient is that of the sums."""
    parts = QUOTIENTS.get(key, (key,))[:2]
    total = {"task": records[0].get("task")} | {p: sum(r[p] for r in records) for p in parts}
    if key in QUOTIENTS:
        total[key] = quotient(total, key)
    if "baseline" in records[0] and is_measured(key):
        total["baseline"] = _summed([record["baseline"] for record in records], key)
    return total
