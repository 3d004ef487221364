"""An index that is built once, saved, and asked for the phrases of any range."""
