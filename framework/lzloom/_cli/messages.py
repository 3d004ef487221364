"""What the command says on standard error."""

from __future__ import annotations

import logging
import os
import sys
import traceback

from lzloom._errors import Error
from lzloom._pipeline.stats import Stats, peak_memory


def printable(text: str) -> str:
    """Escape what a terminal would act on or choke on. Text may come from a file or its name."""
    return "".join(c if c.isprintable() else _escaped(c) for c in text)


def _escaped(character: str) -> str:
    is_raw_byte = "\udc80" <= character <= "\udcff"  # of a name that the locale cannot decode
    return f"\\x{ord(character) & 0xFF:02x}" if is_raw_byte else ascii(character)[1:-1]


def say(message: str) -> None:
    """Write one message."""
    lines = "\n".join(map(printable, message.split("\n")))
    print(f"lzloom: {lines}", file=sys.stderr, flush=True)


def explain(error: Exception, subject: str = "") -> str:
    """An exception as a message, about the file `subject` unless it names another."""
    if os.environ.get("LZLOOM_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, OSError):
        subject, cause = error.filename or subject, error.strerror or str(error)
    elif isinstance(error, Error):
        cause = str(error)
    elif isinstance(error, MemoryError):
        cause = "out of memory"
    else:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        cause = (
            f"{type(error).__name__}: {error} (at {frame.filename}:{frame.lineno}; "
            "LZLOOM_TRACEBACK=1 shows more)"
        )
    return f"{printable(str(subject))}: {cause}" if subject else cause


class CompilingNotice(logging.Handler):
    """Tells the user once why the first run of a pipeline is slower."""

    said = False

    def emit(self, record: logging.LogRecord) -> None:
        if not self.said:
            self.said = True
            say("compiling this pipeline for your processor; later runs will start at once")


def in_units(size: int) -> str:
    """A number of bytes, rounded for people."""
    power = min(4, max(0, size.bit_length() - 1) // 10)
    return f"{size / 1024**power:.1f} {' KMGT'[power]}iB" if power else f"{size} B"


def summary(name: str, read: int, written: int, target: str) -> str:
    """One line on a finished file."""
    ratio = f" ({written / read:.1%})" if read else ""
    return f"{name}: {read:,} -> {written:,} bytes{ratio}, {printable(target)}"


def show_stats(stats: Stats, seconds: float) -> None:
    """Write the table of phases. The container's time is what the stages leave over."""
    rows = [
        (name, phase.seconds, phase.peak_memory, phase.job.counts)
        for name, phase in stats.phases.items()
    ]
    rest = seconds - sum(phase.seconds for phase in stats.phases.values())
    rows += [("checksums and I/O", rest, 0, {}), ("total", seconds, peak_memory(), {})]
    width = max(len(row[0]) for row in rows)
    lines = [f"{'phase':<{width}}  {'time':>9}  {'peak memory':>11}  counts"]
    for name, time, peak, counts in rows:
        figures = ", ".join(f"{round(amount, 2):,} {what}" for what, amount in counts.items())
        memory = in_units(peak) if peak else ""
        lines.append(f"{name:<{width}}  {time:7.3f} s  {memory:>11}  {figures}".rstrip())
    for name, phase in stats.phases.items():
        if phase.job.space:
            parts = ", ".join(f"{part} {in_units(n)}" for part, n in phase.job.space.items())
            lines.append(f"space of {name}: {parts}")
    print("\n".join(lines), file=sys.stderr)
