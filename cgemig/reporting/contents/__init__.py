"""What reports say, one topic a file. A scenario's topics each offer `grids` and `plots`."""
