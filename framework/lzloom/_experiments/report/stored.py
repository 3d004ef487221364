"""What a folder keeps of its experiment, so that its plots can be drawn without that."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from lzloom._container.descriptions import check_version
from lzloom._experiments.report.keys import read_views
from lzloom._experiments.report.views import Views
from lzloom._experiments.results import PENDING, Row
from lzloom._spec.tree import Node
from lzloom._system.errors import CorruptError, SpecError

VIEWS = ".report.json"
_VERSION = 1


def as_stored(views: Views, rows: list[Row]) -> str:
    """The key `report` with its style sheets, and the cases that have no result yet."""
    pending = [row for row in rows if row["status"] == PENDING]
    return json.dumps({"version": _VERSION, **views.source, "pending": pending})


def read_stored(folder: Path) -> tuple[Views, list[Any]]:
    """The views and the pending rows. A folder of 0.1.0 has neither."""
    path = folder / VIEWS
    try:
        match json.loads(path.read_bytes()):
            case {"version": int(version)} as stored:
                check_version(version, _VERSION)
                return _views_in(stored), list(stored["pending"])
        raise CorruptError("it has no version")
    except FileNotFoundError:
        return Views(folder.name), []
    except (ValueError, KeyError, TypeError, RecursionError, CorruptError, SpecError) as error:
        advice = "Run the experiment again, or remove this file to get the default plots"
        raise CorruptError(f"{path} cannot be read: {error}. {advice}") from None


def _views_in(stored: dict[str, Any]) -> Views:
    variables = [str(name) for name in stored["variables"]]
    sheets = {name: str(text) for name, text in dict(stored["stylesheets"]).items()}
    return read_views(_node(stored["report"]), stored["task"], variables, "", None, sheets)


def _node(data: object) -> Node:
    if isinstance(data, dict):
        return Node({key: _node(item) for key, item in data.items()})
    if isinstance(data, list):
        return Node(list(map(_node, data)))
    return Node(None if data is None else str(data))
