"""Oracles, inputs and helpers that several tests share."""
