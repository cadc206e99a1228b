"""A household survey, from a file of its own or from the sheet Survey of a data workbook."""
