"""The plugin kit: templates for new plugins, and the conformance checks."""
