"""Results as Excel, HTML, CSV and terminal text."""
