"""Draws charts with matplotlib, which takes long to import. Nothing here uses pyplot."""
