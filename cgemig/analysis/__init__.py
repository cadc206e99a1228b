"""Welfare, poverty and decompositions, worked out from results alone."""
