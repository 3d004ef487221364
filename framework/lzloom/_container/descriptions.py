"""What the headers of `.lzl` files and of saved indexes have in common."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Container, Iterator, Mapping
from typing import Any

from lzloom._errors import CorruptError, PluginError, SpecError


def check_version(version: int, newest: int) -> None:
    """Refuse a format that this lzloom does not know yet."""
    if version > newest:
        raise CorruptError(
            f"the format version is {version}, and this lzloom reads up to {newest}: "
            "upgrade lzloom, unless the file is damaged"
        )


def read_description(text: bytes, **defaults: Any) -> dict[str, Any]:
    """A JSON object over its defaults, or an empty one if the text is anything else."""
    try:
        return defaults | json.loads(text.decode())
    except (ValueError, TypeError, RecursionError):
        return {}


@contextlib.contextmanager
def building(what: str, plugins: Mapping[str, str], known: Container[str]) -> Iterator[None]:
    """Build a header's components within this. It names what is missing, which `what` needs."""
    for name, owner in plugins.items():
        if name not in known:
            raise PluginError(
                f"{what} needs the component {name!r} from the plugin {owner!r}: "
                "install that, or load it with --plugin or Registry(plugins=...)"
            )
    try:
        yield
    except SpecError as error:
        message = f"the header asks for what this version lacks, so upgrade lzloom: {error}"
        raise CorruptError(message) from None
