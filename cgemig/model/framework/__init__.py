"""How a model is declared, calibrated and solved. Nothing here is an economic assumption."""
