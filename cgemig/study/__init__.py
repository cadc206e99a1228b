"""One scenario: its shocks, its targets, its path through the years, and its results."""
