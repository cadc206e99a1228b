"""The base year on the map: who buys in which market, and what flows between markets."""
