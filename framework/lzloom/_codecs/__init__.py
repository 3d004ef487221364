"""lzloom as a codec of other libraries, which find it by entry point."""
