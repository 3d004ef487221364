"""Notes which components a case really sets to decoding, behind all checksums."""

import contextlib
import functools
import inspect

from support import matrix

_ENTRIES = {
    "family": ("decode", "compiled_state"),
    "encoder": ("decode", "coder", "batch_coder", "compiled_decoder"),
    "transform": ("decode", "restore", "access"),
    "splitter": ("join",),
    "model": ("create",),
    "index": ("restore",),
}
_reached = [set()]


def _entries():
    """Each component's own ways in, with the name of the reader that they lead to."""
    for name, cls in matrix.COMPONENTS.items():
        for method in _ENTRIES.get(cls.kind, ()):
            function = inspect.getattr_static(cls, method)
            if not function.__module__.startswith("lzloom."):
                yield cls, method, function, f"{name} by position" if method == "access" else name


def readers():
    """All that the registry has for reading files."""
    names = {name for name, cls in matrix.COMPONENTS.items() if cls.kind in _ENTRIES}
    return names | {reader for *_, reader in _entries()}


def _noting(function, cls, reader):
    @functools.wraps(function)
    def noted(self, *args, **options):
        if type(self) is cls:
            _reached[-1].add(reader)
        return function(self, *args, **options)

    return noted


def watch():
    """From now on. It changes the classes, so it is for a worker process."""
    for cls, method, function, reader in list(_entries()):
        setattr(cls, method, _noting(function, cls, reader))


@contextlib.contextmanager
def apart():
    """Gives the readers that are reached within it, which then count nowhere else."""
    _reached.append(set())
    try:
        yield _reached[-1]
    finally:
        _reached.pop()
