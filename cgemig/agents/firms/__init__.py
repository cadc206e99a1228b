"""Agents form firms, as in Axtell's model."""
