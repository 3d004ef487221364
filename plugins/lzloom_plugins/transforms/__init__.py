"""Transforms: reversible stages from bytes to bytes."""
