"""The `.lzl` format, as `docs/format.md` describes it."""
