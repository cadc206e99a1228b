"""The verbs under `abm`."""
