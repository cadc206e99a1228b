"""Within a year: IFPRI's standard model with regions."""
