"""Workers on a lattice, who follow their neighbours."""
