"""What a scenario's report says, one topic a file. Each offers `grids` and `plots`."""
