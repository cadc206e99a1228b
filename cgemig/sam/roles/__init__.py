"""The role of each account in a SAM."""
