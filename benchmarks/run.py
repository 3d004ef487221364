"""Measures the figures that lzloom aims at, and lists the three that are furthest behind.

It resumes where it was stopped, and measures anew what another lzloom has measured. The exit status
is 1 if a case has failed, and not for a missed mark. docs/benchmarks.md has the method.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import shlex
import shutil
import sys
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

import yaml

import direct
import lzloom
from inputs import MIB, STANDARD, Store, Unavailable, digest_of
from lzloom._experiments.digests import files_digest, own_digest
from marks import TABLE, Mark, marks_of

HERE = Path(__file__).resolve().parent
GROUPS = [*TABLE, *direct.GROUPS]
_QUICK_BYTES = 200_000
_SLOW_WORK = {"quick": (None, 2), "default": (8 * MIB, 20), "whole": (None, 60)}  # see direct.Bench


class Workshop:
    """The folder of a run, with links to the inputs, and the experiments as they are run there."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.folder = options, options.output / options.size
        self.notes: list[str] = []
        self.failures: list[str] = []
        self._store, self._present = Store(options.output / "inputs"), {}
        self._files = self.folder / "experiments"
        shutil.rmtree(self._files, ignore_errors=True)
        self._files.mkdir(parents=True)
        shutil.copy(HERE / "peers.py", self._files)
        given = options.inputs
        for path in [*given.glob("*"), *given.glob("canterbury/*")] if given else ():
            if path.is_file() and path.parent != given:
                self._place(path, f"canterbury/{path.name}")
            elif path.is_file() and path.name not in STANDARD:
                self._place(path, f"further/{path.name}")

    def _place(self, source: Path, name: str) -> None:
        (target := self._files / name).parent.mkdir(exist_ok=True)
        if self.options.size == "quick":
            with source.open("rb") as file:
                target.write_bytes(file.read(_QUICK_BYTES))
        else:
            target.symlink_to(source.resolve())

    def has(self, name: str) -> bool:
        """Whether a standard input is there, after an attempt to get it."""
        if name not in self._present:
            given = self.options.inputs and self.options.inputs / name
            try:
                if given and given.is_file():
                    self._note(f"The input {name} is {given}, and not the standard one.")
                    self._place(given, name)
                else:
                    self._place(self._store.path(name), name)
            except Unavailable as reason:
                self._note(f"The input {name} is left out: {reason}")
            self._present[name] = (self._files / name).exists()
        return self._present[name]

    def text(self, name: str) -> bytes:
        if not self.has(name):
            raise Unavailable(f"there is no input {name}")
        return (self._files / name).read_bytes()

    def _note(self, note: str) -> None:
        print(note, file=sys.stderr)
        self.notes.append(note)

    def experiment(self, group: str) -> Path | None:
        """Its file, fitted to the inputs, the baseline and the size of this run."""
        file = yaml.safe_load((HERE / f"{group}.yaml").read_text())
        file["inputs"] = [entry for entry in file["inputs"] if self._is_there(entry, file)]
        file["plugins"] = [str(HERE / path) for path in file.get("plugins", ())]
        for entry in list(file.get("commands", ())):
            if entry["compress"] == "peers:baseline":
                self._fill_in_baseline(entry, file)
        if self.options.size == "quick":
            file = {key: file[key] for key in file if key not in ("repeat", "min_time")}
        if self.options.size == "whole" and "$" not in file.get("prefix", "$"):
            del file["prefix"]
        (path := self._files / f"{group}.yaml").write_text(yaml.safe_dump(file, sort_keys=False))
        return path if file["inputs"] else None

    def _is_there(self, entry: Any, file: dict[str, Any]) -> bool:
        path = entry["path"] if isinstance(entry, dict) else entry
        if "*" in path:
            return any(self._files.glob(path))
        sizes = file["matrix"]["n"] if "$n" in path else [""]
        return all(self.has(path.replace("$n", size)) for size in sizes)

    def _fill_in_baseline(self, entry: dict[str, Any], file: dict[str, Any]) -> None:
        if self.options.baseline:
            entry["options"]["command"] = self.options.baseline.replace("$", "$$")
            return
        file["commands"].remove(entry)
        for value in entry["options"].values():
            if value.startswith("$"):  # no variable may be left unused
                del file["matrix"][value[1:]]

    def measure(self, group: str) -> list[Mark]:
        if group in direct.GROUPS:
            return self._measure_directly(group)
        path, results = self.experiment(group), self.folder / group
        rows = lzloom.run(path, results, retry=True, rerun_stale=True) if path else []
        self.failures += [
            f"{group}: {row['pipeline']} on {row['input']}: {row['status']}: {row['reason']}"
            for row in rows
            if row["status"] != "ok"
        ]
        return list(marks_of(group, rows))

    def _measure_directly(self, group: str) -> list[Mark]:
        """The marks are kept, with digests of the code and of the inputs that gave them."""
        saved, used, marks = self.folder / f"{group}.json", set(), []
        with contextlib.suppress(FileNotFoundError, ValueError):
            earlier = json.loads(saved.read_text())
            if earlier["digests"] == self._digests(set(earlier["digests"]) - {"code"}):
                return [Mark(*mark) for mark in earlier["marks"]]

        def text(name: str) -> bytes:
            used.add(name)
            return self.text(name)

        try:
            with tempfile.TemporaryDirectory() as scratch:
                bench = direct.Bench(text, Path(scratch), *_SLOW_WORK[self.options.size])
                marks.extend(direct.GROUPS[group](bench))
            saved.write_text(json.dumps({"digests": self._digests(used), "marks": marks}))
        except Unavailable as reason:
            marks.append(Mark("The rest of this group", None, 0, note=str(reason)))
        except Exception as error:
            traceback.print_exc()
            self.failures.append(f"{group}: {error!r}")
        return marks

    def _digests(self, inputs: set[str]) -> dict[str, str]:
        digests = {name: digest_of(self._files / name) for name in inputs if self.has(name)}
        return digests | {
            "code": own_digest() + files_digest(HERE / "direct.py", HERE / "peers.py")
        }


def table(marks: list[tuple[str, Mark]]) -> str:
    lines = ["| Group | What | Figure | Mark | |", "|---|---|--:|--:|---|"]
    for group, mark in marks:
        figure, verdict = "", "not measured"
        if mark.figure is not None:
            figure = f"{mark.figure:,.0f}" if mark.figure >= 1000 else f"{mark.figure:.4g}"
            verdict = "missed" if mark.margin < 1 else ""
        bound = f"{'≤' if mark.is_upper else '≥'} {mark.bound:,}" if mark.bound else ""
        remark = ": ".join(filter(None, (verdict, mark.note)))
        lines.append(f"| {group} | {mark.what} | {figure} | {bound} | {remark} |")
    return "\n".join(lines)


def summary(marks: list[tuple[str, Mark]], workshop: Workshop) -> str:
    measured = sorted((m for m in marks if m[1].figure is not None), key=lambda m: m[1].margin)
    missed = sum(mark.margin < 1 for _, mark in measured)
    counts = (
        f"{len(measured) - missed} met, {missed} missed, {len(marks) - len(measured)} not measured"
    )
    parts = [table(marks), *workshop.notes, *(f"Failed: {line}" for line in workshop.failures)]
    if workshop.options.size == "quick":
        parts.append("This quick run only tries the benchmarks. Its figures mean nothing.")
    return "\n\n".join([*parts, f"Marks: {counts}. Furthest behind:", table(measured[:3])]) + "\n"


def read_options(arguments: list[str] | None = None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Groups: {', '.join(GROUPS)}.")
    add = parser.add_argument
    add("--only", nargs="+", choices=GROUPS, default=GROUPS, metavar="GROUP")
    add("--size", choices=_SLOW_WORK, default="default", help="how much of the inputs is used")
    add("--inputs", type=Path, metavar="DIR", help="further inputs, or others for standard names")
    add("--baseline", default="", metavar="COMMAND", help="such as './lz {parser} {trie} FILE'")
    add("--output", type=Path, default=HERE.parent / "build" / "bench", metavar="DIR")
    options = parser.parse_args(arguments)
    if options.inputs and not options.inputs.is_dir():
        parser.error(f"there is no folder {options.inputs}")
    if words := shlex.split(options.baseline):
        if not all(word in options.baseline for word in ("{parser}", "{trie}", " FILE")):
            parser.error("the baseline's command needs {parser}, {trie} and FILE in it")
        if not (program := shutil.which(words[0])):
            parser.error(f"there is no program {words[0]}")
        options.baseline = shlex.join([os.path.abspath(program), *words[1:]])
    return options


def main(arguments: list[str] | None = None) -> int:
    workshop, began = Workshop(read_options(arguments)), time.monotonic()
    groups, marks = workshop.options.only, []
    for number, group in enumerate(groups, 1):
        minutes = (time.monotonic() - began) / 60
        print(f"Group {number} of {len(groups)}, after {minutes:.1f} min: {group}", file=sys.stderr)
        try:
            marks += [(group, mark) for mark in workshop.measure(group)]
        except lzloom.Error as error:
            workshop.failures.append(f"{group}: {error}")
    (workshop.folder / "marks.md").write_text(text := summary(marks, workshop), "utf-8")
    print(f"{text}\nThe reports are in {workshop.folder}.")
    return int(bool(workshop.failures))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        sys.exit(130)
