"""Specs: from YAML text to a tree (`tree`), to components (`builder`), and back (`canonical`)."""
