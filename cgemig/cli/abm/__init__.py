"""These are the verbs under `abm`."""
