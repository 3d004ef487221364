"""Generators: the texts that papers test on."""
