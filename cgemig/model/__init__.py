"""The model: its framework, and the blocks of economics that are written in it."""
