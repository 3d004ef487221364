"""Flexible parsing: `fp78` and `fpa78`, with a module for each method.

A *reference* is a slice of the text, and is *usable* from its end on. The *reach* of a position is
the end of the greedy phrase there: the longest usable reference, plus one byte. A phrase stops at
the position, up to the reach of its start, whose own reach is greatest.
"""
