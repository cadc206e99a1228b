"""Many paths of one study: ensembles, sweeps, sensitivity and contributions."""
