"""From an experiment file to its cases. Everything is checked here, before anything runs."""
