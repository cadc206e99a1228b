"""A workbook's rows, checked against the model: what they change, and what may be a slip."""
