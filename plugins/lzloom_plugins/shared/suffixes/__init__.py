"""Sorted suffixes, and what they tell about a text."""
