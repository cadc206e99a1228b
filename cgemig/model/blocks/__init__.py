"""The economics, one topic a file: the equations within a year, and those between years."""
