"""Gives every reader mutations of valid input. `make fuzz` is the long run."""
