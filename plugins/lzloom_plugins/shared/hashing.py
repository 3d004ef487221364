"""Odd multipliers for hashing. The upper bits of a product depend on the whole word."""

GOLDEN = 0x9E3779B97F4A7C15  # 2**64 divided by the golden ratio
SCRAMBLE = 0xD6E8FEB86659FD93
