"""Axtell's formation of firms."""
