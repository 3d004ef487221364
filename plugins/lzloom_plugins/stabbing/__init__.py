"""Stabbing-max structures: dictionaries of phrases, kept as ranges of the suffix array."""
