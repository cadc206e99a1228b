"""The SAM is found in a spreadsheet, however it is laid out."""
