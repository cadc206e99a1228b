"""What reports say, one topic a file. A scenario's topics each offer `tables` and `charts`."""
