"""Workers and firms that move among any number of sectors."""
