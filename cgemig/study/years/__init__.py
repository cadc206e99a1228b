"""The loop over years, what it is given, and its exact derivative."""
