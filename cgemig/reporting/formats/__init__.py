"""How a report is written: as Excel, HTML, CSV, terminal text, or frames for a notebook."""
