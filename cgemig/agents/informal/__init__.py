"""Migration with an informal sector."""
