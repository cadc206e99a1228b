"""Poverty, inequality and deciles, all measured on one weighted list of persons."""
