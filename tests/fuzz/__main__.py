"""The long run, with bounds checks and then as shipped. It exits with 1 if it finds a fault."""

import argparse
import collections
import contextlib
import faulthandler
import os
import sys
import tempfile
import textwrap
from pathlib import Path

from fuzz import reach, workers
from fuzz.cases import VERDICTS, Case, cases_of
from fuzz.targets import TARGETS

_MODES = {"checked": "1", "shipped": "0"}  # NUMBA_BOUNDSCHECK
_SHOWN = 3  # faults of one kind


def _arguments():
    parser = argparse.ArgumentParser(prog="PYTHONPATH=tests python -m fuzz", description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000, help="in each mode")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--modes", nargs="+", choices=_MODES, default=_MODES)
    parser.add_argument("--only", nargs="+", choices=TARGETS, default=TARGETS, metavar="TARGET")
    parser.add_argument("--replay", type=Case.named, metavar="CASE", help="run it in this process")
    return parser.parse_args()


def _replay(case):
    """A crash prints a traceback, and so does a hang, every few seconds."""
    faulthandler.enable()
    faulthandler.dump_traceback_later(4 * workers.SECONDS, repeat=True)
    with tempfile.TemporaryDirectory() as folder:
        case.play(TARGETS, Path(folder))
    print("it was read without an error")


def _print_table(title, tallies):
    columns = (*VERDICTS, "CPU s")
    print(f"{title:<18}" + "".join(f"{column:>13}" for column in columns))
    for name, tally in {**tallies, "all": sum(tallies.values(), collections.Counter())}.items():
        print(f"{name:<18}" + "".join(f"{tally[column]:>13,.0f}" for column in columns), flush=True)


@contextlib.contextmanager
def _reporting(mode, tallies, reached):
    """Prints the counts at the end, also after Ctrl-C."""
    try:
        yield
    finally:
        _print_table(mode, tallies)
        counts = ", ".join(f"{name} {count:,}" for name, count in reached.most_common())
        print(textwrap.fill(f"Forged inputs that reached each reader: {counts}", 100), flush=True)


def _campaign(arguments, mode):
    """The number of faults. This process loads no kernel, so its workers heed the variable."""
    os.environ["NUMBA_BOUNDSCHECK"] = _MODES[mode]
    replay = f"NUMBA_BOUNDSCHECK={_MODES[mode]} PYTHONPATH=tests {sys.executable} -m fuzz --replay"
    targets = {name: TARGETS[name] for name in arguments.only}
    cases = cases_of(targets, arguments.cases, "long", arguments.seed)
    tallies, faults = {name: collections.Counter() for name in targets}, collections.Counter()
    outcomes = workers.run(cases, targets, arguments.workers)
    reached = collections.Counter(dict.fromkeys(sorted(reach.readers()), 0))
    with contextlib.closing(outcomes), _reporting(mode, tallies, reached):
        for done, (case, verdict, seconds, cause, readers) in enumerate(outcomes, 1):
            reached.update(readers if targets[case.target].is_forging else ())
            tallies[case.target].update({verdict: 1, "CPU s": seconds})
            if cause:
                faults[kind := (case.target, cause.split(": ")[0])] += 1
                if faults[kind] <= _SHOWN:
                    print(f"{cause}\n    {replay} {case}", flush=True)
            if done % 100_000 == 0:
                print(f"{mode}: {done:,} of {len(cases):,} cases", flush=True)
    return faults.total()


def main():
    arguments = _arguments()
    if arguments.replay:
        return _replay(arguments.replay)
    return int(sum(_campaign(arguments, mode) for mode in arguments.modes) > 0)


if __name__ == "__main__":
    sys.exit(main())
