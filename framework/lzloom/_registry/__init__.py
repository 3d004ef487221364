"""The registry: which components, named pipelines and default slots exist."""
