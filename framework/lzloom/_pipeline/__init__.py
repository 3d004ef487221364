"""Pipelines: chains of stages that fit together, and their runs in both directions."""
