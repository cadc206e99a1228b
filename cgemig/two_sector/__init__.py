"""These are the town-and-country models and their policies."""
