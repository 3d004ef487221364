"""Tries: the dictionaries of LZ78-like parsers."""
