"""The `lzloom` command."""

from lzloom._cli.app import main

__all__ = ["main"]
