"""Match finders, for the slot of `lzss`."""
