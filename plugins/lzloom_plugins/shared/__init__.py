"""Parts that several components are built from."""
