"""Workers on a lattice follow their neighbours."""
