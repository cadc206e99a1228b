"""These figures say how far workers of one sector sit together on the lattice."""

import numpy as np
from scipy import ndimage, sparse

from cgemig.agents.lattice.torus import Lattice
from cgemig.core.arrays import Flags, Ints
from cgemig.core.labels import Label

CLUSTER_LABELS = {
    "like_neighbours": Label("Neighbours in one's own sector", "% of neighbours"),
    "largest_urban_cluster": Label("Largest cluster of urban workers", "% of urban workers"),
    "urban_clusters": Label("Clusters of urban workers", "clusters", whole=True),
    "largest_rural_cluster": Label("Largest cluster of rural workers", "% of rural workers"),
    "rural_clusters": Label("Clusters of rural workers", "clusters", whole=True),
}


def like_neighbours(lattice: Lattice, urban: Flags) -> float:
    """This share of neighbours are in the same sector."""
    alike = [np.count_nonzero(urban == other) for other in lattice.around(urban)]
    return float(np.mean(alike)) / urban.size


def cluster_sizes(members: Flags) -> Ints:
    """A cluster is a group of sites that touch side by side, across the torus's edges too."""
    patches, count = ndimage.label(members)
    one_side = np.concatenate([patches[0], patches[:, 0]])
    other_side = np.concatenate([patches[-1], patches[:, -1]])
    touch = (one_side > 0) & (other_side > 0)
    seams = sparse.coo_array(
        (np.ones(touch.sum()), (one_side[touch] - 1, other_side[touch] - 1)), shape=(count, count)
    )
    _, cluster = sparse.csgraph.connected_components(seams, directed=False)
    return np.bincount(cluster, weights=np.bincount(patches[members])[1:]).astype(np.intp)


def cluster_figures(lattice: Lattice, urban: Flags) -> dict[str, float]:
    """Each largest cluster is given as a share of its sector."""
    figures = {"like_neighbours": like_neighbours(lattice, urban)}
    for sector, members in (("urban", urban), ("rural", ~urban)):
        sizes = cluster_sizes(members)
        figures[f"largest_{sector}_cluster"] = float(sizes.max(initial=0) / max(sizes.sum(), 1))
        figures[f"{sector}_clusters"] = len(sizes)
    return figures
