"""From phrases back to bytes."""
