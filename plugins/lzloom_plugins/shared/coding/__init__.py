"""Between integers and bits."""
