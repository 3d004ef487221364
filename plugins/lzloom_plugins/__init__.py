"""The built-in components: a folder for each kind, and a module for each component.

They are reached through specs. The modules here are not public.
"""

from __future__ import annotations

import json
import os
from typing import Any

import pluggy


@pluggy.HookimplMarker("lzloom")  # `lzloom.plugin` has it too, but that imports numpy
def lzloom_components() -> list[dict[str, Any]]:
    """The list that `make docs` writes, so that a run imports only the modules that it uses."""
    with open(os.path.join(os.path.dirname(__file__), "components.json"), "rb") as file:
        return json.load(file)
