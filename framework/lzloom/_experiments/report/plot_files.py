"""Keeps a folder's plot files up to date."""

from __future__ import annotations

import hashlib
import json
import warnings
from importlib import resources
from pathlib import Path

from lzloom._experiments.report.charts import Chart
from lzloom._experiments.report.escapes import slugs
from lzloom._system.output import write_file

_LEDGER = ".plots.json"  # for each file written, the hashes of its chart and of its bytes
_KINDS = ("svg", "pdf", "png")


def save_plots(folder: Path, charts: list[Chart]) -> list[str]:
    """Write the files that have changed, remove ours that no longer apply, and return each SVG."""
    stems, code = slugs("plot-", (chart.view.title for chart in charts)), _drawing_code()
    sources = [_hash(code + ascii(chart).encode()) for chart in charts]
    wanted = {f"{s}.{kind}": h for s, h in zip(stems, sources, strict=True) for kind in _KINDS}
    ours = _ours(folder)
    try:
        for name, (source, _) in list(ours.items()):
            if wanted.get(name) != source:
                (folder / name).unlink()
                del ours[name]
        for stem, chart, source in zip(stems, charts, sources, strict=True):
            kinds = [kind for kind in _KINDS if f"{stem}.{kind}" not in ours]
            for kind, data in _files_of(chart, kinds).items() if kinds else ():
                ours[f"{stem}.{kind}"] = [source, _hash(data)]
                write_file(folder / f"{stem}.{kind}", [data])
    except ImportError as error:  # a broken installation does not cost the rest of the report
        warnings.warn(f"the plots need matplotlib, which does not load: {error}", stacklevel=1)
        return []
    finally:
        if ours:
            write_file(folder / _LEDGER, [json.dumps(ours, sort_keys=True).encode()])
        else:
            (folder / _LEDGER).unlink(missing_ok=True)
    return [(folder / f"{stem}.svg").read_text("utf-8") for stem in stems]


def _files_of(chart: Chart, kinds: list[str]) -> dict[str, bytes]:
    from lzloom._experiments.report.drawing.files import files_of  # noqa: PLC0415 - slow

    return files_of(chart, kinds)


def _drawing_code() -> bytes:
    """Another lzloom may draw the same chart in another way."""
    files = (resources.files(__package__) / "drawing").iterdir()
    return b"".join(sorted(file.read_bytes() for file in files if file.name.endswith(".py")))


def _ours(folder: Path) -> dict[str, list[str]]:
    """The files that are still as we wrote them."""
    try:
        ledger = dict(json.loads((folder / _LEDGER).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
    ours = {}
    for path in folder.glob("plot*"):
        match ledger.get(path.name):
            case [str(source), str(data)] if path.is_file() and _hash(path.read_bytes()) == data:
                ours[path.name] = [source, data]
    return ours


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
