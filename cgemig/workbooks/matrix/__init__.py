"""Finds the SAM in a spreadsheet, however it is laid out."""
