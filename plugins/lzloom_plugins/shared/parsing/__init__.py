"""The loops, dictionaries and batches of parsers."""
