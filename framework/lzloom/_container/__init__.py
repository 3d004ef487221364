"""The `.lzl` format, as `docs/format.md` describes it, and the way to `.Z` files."""
