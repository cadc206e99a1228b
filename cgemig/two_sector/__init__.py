"""The town-and-country models and their policies."""
