"""Runs cases in other processes, so that a crash or a hang is one more fault to report."""

import collections
import faulthandler
import gc
import logging
import multiprocessing
import pickle
import resource
import select
import signal
import tempfile
from pathlib import Path

from fuzz import reach
from fuzz.cases import Outcome, outcome_of

SECONDS = 5  # of processor time for a case; one that only waits gets 20 times that
MEMORY = 1 << 30  # on top of what a worker holds, which grows with the compiler and the caches
_FORK = multiprocessing.get_context("fork")


class _Alarm(logging.Handler):
    """Ends the process, even inside a kernel. Compiling does not count."""

    def __init__(self, seconds):
        super().__init__()
        self._seconds = seconds

    def set(self, times=1):
        signal.setitimer(signal.ITIMER_PROF, times * self._seconds)
        signal.setitimer(signal.ITIMER_REAL, times * self._seconds * 20)

    def emit(self, record):
        if record.msg in ("compiling %s", "compiled %s"):
            self.set(100 if record.msg == "compiling %s" else 1)


def _limit_memory():
    statm = Path("/proc/self/statm")
    used = int(statm.read_text().split()[5]) * resource.getpagesize() if statm.exists() else 0
    _, most = resource.getrlimit(resource.RLIMIT_DATA)
    wanted = used + MEMORY if most == resource.RLIM_INFINITY else min(used + MEMORY, most)
    resource.setrlimit(resource.RLIMIT_DATA, (wanted, most))


def _confine(seconds):
    faulthandler.disable()
    for number in (signal.SIGPROF, signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    alarm, logger = _Alarm(seconds), logging.getLogger("lzloom")
    logger.handlers, logger.propagate = [alarm], False
    logger.setLevel(logging.DEBUG)
    return alarm


def _serve(pipe, cases, targets, folder, seconds):
    alarm = _confine(seconds)
    reach.watch()
    gc.freeze()  # or each full collection would walk all cases, and copy their pages
    for number, case in enumerate(cases):
        if number % 100 == 0:
            _limit_memory()
        alarm.set()
        outcome = outcome_of(case, targets, folder)
        alarm.set(0)
        pipe.send_bytes(pickle.dumps(outcome[1:]))  # the case is known there


def _death(code):
    if -code in (signal.SIGPROF, signal.SIGALRM):
        return "hang"
    return f"crash with {signal.Signals(-code).name if code < 0 else f'status {code}'}"


def run(cases, targets, workers=1, seconds=SECONDS):
    """Yield the outcome of each case. A worker that dies is replaced."""
    running = {}

    def start(share):
        if share:
            ours, theirs = _FORK.Pipe(duplex=False)
            folder = Path(tempfile.mkdtemp(dir=root))
            process = _FORK.Process(target=_serve, args=(theirs, share, targets, folder, seconds))
            process.start()
            theirs.close()
            running[ours] = process, share

    with tempfile.TemporaryDirectory() as root:
        try:
            for first in range(workers):
                start(collections.deque(cases[first::workers]))
            while running:
                for pipe in select.select(list(running), [], [])[0]:
                    process, share = running[pipe]
                    try:
                        found = pickle.loads(pipe.recv_bytes())
                        yield Outcome(share.popleft(), *found)
                    except EOFError:
                        del running[pipe]
                        pipe.close()
                        process.join()
                        if share:
                            yield Outcome(share.popleft(), "fault", 0, _death(process.exitcode))
                        start(share)
        finally:
            for process, _ in running.values():
                process.kill()
                process.join()
