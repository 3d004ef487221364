"""Reads and checks matplotlib's style sheets."""

from __future__ import annotations

import functools
import json
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

from lzloom._experiments.report.views import Stylesheet
from lzloom._spec.shapes import text
from lzloom._spec.text import read_text
from lzloom._spec.tree import Node, suggest
from lzloom._system.errors import Error

_SETTING = re.compile(r'\s*([^:#]+?)\s*:\s*(?:"([^"]*)"|((?:[^"#]|"[^"]*")*?))\s*(?:#.*)?')
_CHECKER = f"""import json, sys
sys.path[:], sheet = json.load(sys.stdin)
from {__name__} import _fault_in
print(json.dumps(_fault_in(sheet)))"""


def stylesheet_in(node: Node, texts: dict[str, str], reads_files: bool) -> Stylesheet:
    """A file beside the experiment, whose text is kept in `texts`, or else one of matplotlib's."""
    name = text(node)
    path = Path(node.file).parent / os.path.expanduser(name)
    if reads_files and name not in texts and os.path.isfile(path):
        try:
            texts[name] = read_text(path)
        except (OSError, Error) as error:
            raise node.error(f"cannot read the style sheet: {error}") from None
    settings: dict[str, str] = {}
    for number, line in enumerate(texts.get(name, "").splitlines(), 1):
        if found := _SETTING.fullmatch(" ".join(line.split())):
            settings[found[1]] = found[2] or found[3] or ""
        elif line.partition("#")[0].strip():
            raise node.error(f"{name}:{number}: expected a setting, as in 'font.size: 9'")
    sheet = settings if name in texts else name
    if fault := _checked(json.dumps(sheet)):
        raise node.error(f"in {name}, {fault}" if name in texts else fault)
    return sheet


@functools.lru_cache(64)
def _checked(sheet: str) -> str:
    """Only matplotlib knows what it takes. A process that has not drawn asks in another."""
    if sys.modules.get("matplotlib"):
        return _fault_in(json.loads(sheet))
    command = [sys.executable, "-P", "-c", _CHECKER]
    question = json.dumps([list(map(str, sys.path)), json.loads(sheet)]).encode()
    done = subprocess.run(command, input=question, capture_output=True, check=False)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return f"matplotlib could not check the style sheet: {cause}"
    return json.loads(done.stdout)


def _fault_in(sheet: Stylesheet) -> str:
    import matplotlib.style  # noqa: PLC0415 - slow

    if isinstance(sheet, str):
        known = ["default", *matplotlib.style.available]
        advice = suggest(sheet, known)
        return (
            "" if sheet in known else f"{sheet!r} is no file, and no style of matplotlib.{advice}"
        )
    for key, value in sheet.items():
        if key not in matplotlib.rcParams:
            return f"the setting {key!r} is unknown.{suggest(key, matplotlib.rcParams)}"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)  # a key that no style may set
                with matplotlib.style.context(["default", {key: value}]):
                    if matplotlib.rcParams["text.usetex"]:
                        return "'text.usetex' is not supported, since labels are plain text"
        except (ValueError, TypeError, UserWarning) as error:
            return f"{key!r} cannot be {value!r}: {error}"
    return ""
