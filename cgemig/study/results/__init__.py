"""A solved path as results: its indicators, its value, and what it assumes."""
