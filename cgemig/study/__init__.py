"""Runs scenarios: the baseline first, then targets, ensembles and sweeps."""
