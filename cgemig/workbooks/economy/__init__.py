"""The sheets of a data workbook beside its SAM. Each file reads, checks and writes one topic."""
