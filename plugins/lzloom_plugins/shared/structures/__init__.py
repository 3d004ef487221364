"""Compact arrays and hash tables."""
