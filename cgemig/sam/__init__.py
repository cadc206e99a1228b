"""Work on a social accounting matrix. Nothing here reads or writes a file."""
