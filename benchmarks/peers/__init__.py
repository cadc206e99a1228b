"""Other open CGE packages, on an economy that all of them can read."""
