"""Moves a map's dots apart where they would cover one another, so that each can be pointed at."""

import numpy as np

from cgemig.core.arrays import Floats

MOST_DOTS = 1000  # more would fill the map, however they were moved
ROUNDS = 40
NEAR = 2.5  # times the distance at which two dots touch; those further apart never meet


def moved_apart(centres: Floats, diameters: Floats) -> Floats:
    """All is in pixels. Of two dots that overlap, the smaller gives way more."""
    if len(centres) > MOST_DOTS:
        return centres
    at = centres[:, 0] + 1j * centres[:, 1]
    touching = (diameters[:, None] + diameters) / 2
    one, other = np.nonzero(np.triu(np.abs(at[:, None] - at) < NEAR * touching, 1))
    wanted, areas = touching[one, other], diameters**2
    share = areas[other] / (areas[one] + areas[other])
    for _ in range(ROUNDS):
        gap = at[one] - at[other]
        push = np.maximum(wanted - np.abs(gap), 0) * np.exp(1j * np.angle(gap)) / 2
        np.add.at(at, one, share * push)
        np.add.at(at, other, (share - 1) * push)
    return np.column_stack([at.real, at.imag])
