"""What is kept between commands, so that nothing is read or solved twice."""
