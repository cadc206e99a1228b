"""The list of persons is joined to the model: as results, and as something to aim at."""
