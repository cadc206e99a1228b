"""A choice is an amount left open, which IPOPT sets so as to do best by an objective."""
