"""Workers and firms move among any number of sectors."""
