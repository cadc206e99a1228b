"""The verbs under `sam`."""
