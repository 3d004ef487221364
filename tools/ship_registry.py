"""A build hook that puts registry.yaml into the wheel. An editable install reads the original."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShipRegistry(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            build_data["force_include"]["registry.yaml"] = "lzloom/registry.yaml"
