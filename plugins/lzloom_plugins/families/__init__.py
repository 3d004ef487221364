"""Phrase families: from phrases back to bytes."""
