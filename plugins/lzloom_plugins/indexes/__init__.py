"""Indexes: structures over a whole text, which parsers query."""
