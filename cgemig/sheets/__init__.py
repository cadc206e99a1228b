"""Any spreadsheet file as sparse cells."""
