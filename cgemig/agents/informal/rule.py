"""A worker chooses between the countryside, informal work and the modern sector.

The lattice model and the CGE's agent layer both call these functions. Equation numbers are those
of Garcia-Diaz and Moreno-Monroy (2012), Physica A 391, 1563-1574.
"""

import numpy as np

from cgemig.core.arrays import Floats, ratio

SECTORS = ("rural", "informal", "modern")  # the order along the first axis of every array here
NEIGHBOURS = 8


def job_chance(employed: Floats, modern: Floats, informal: Floats, eta: float) -> Floats:
    """Searchers share the modern jobs. An informal worker searches `eta` as hard (eqs 11, 12)."""
    return ratio(employed, modern + eta * informal)


def expected_earnings(
    w_r: float, w_s: Floats | float, w_m: Floats | float, chance: Floats, eta: float
) -> Floats:
    """Earnings are by sector, for workers with these chances of a modern job (eqs 10-16)."""
    informal = eta * chance * w_m + (1 - eta * chance) * w_s
    return np.array([np.full_like(informal, w_r), informal, chance * w_m])


def sector_chances(
    earnings: Floats, neighbour_shares: Floats | float, kappa1: float, kappa2: float, phi: float
) -> Floats:
    """The chance of choosing each sector is a logit in earnings and company (eqs 8, 9)."""
    appeal = phi * (kappa1 * earnings + kappa2 * neighbour_shares)
    weights = np.exp(appeal - appeal.max(axis=0))  # less the largest, so nothing overflows
    chances: Floats = weights / weights.sum(axis=0)
    return chances
