"""What each kind of component promises, as functions of a registry, a spec and one input."""
