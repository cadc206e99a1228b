"""What users edit, turned into checked values."""
