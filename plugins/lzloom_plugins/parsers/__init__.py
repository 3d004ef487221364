"""Parsers: from bytes to phrases."""
