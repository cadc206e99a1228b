"""Scenario workbooks: finding, reading and writing them."""
