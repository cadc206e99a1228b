"""Distances between markets, and the flows that gravity gives between them."""

from collections.abc import Sequence

import numpy as np

from cgemig.core.arrays import Floats, ratio
from cgemig.core.economy import Economy

EARTH_RADIUS = 6371.0  # km
SHORTEST_TRIP = 0.1  # of the mean; a power that was estimated between regions fails near 0
MOST_ROUNDS = 5000
CLOSE_ENOUGH = 1e-11


def kilometres(lat: Floats, lon: Floats, weights: Floats) -> Floats:
    """These are great-circle distances. A trip within a place goes half way to the nearest."""
    lat, lon = np.radians(lat), np.radians(lon)
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    haversine = np.minimum(np.sin((lat[:, None] - lat) / 2) ** 2 + across, 1.0)
    apart = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine))
    nearest = np.min(apart, axis=1, where=apart > 0, initial=np.pi * EARTH_RADIUS)
    within = np.minimum.outer(nearest, nearest) / 2
    mean = weights @ apart @ weights / weights.sum() ** 2
    return np.asarray(np.maximum(np.where(apart > 0, apart, within), SHORTEST_TRIP * mean))


class Distances:
    """A market is a set of places. One that has none, such as the nation, lies at all of them."""

    def __init__(self, economy: Economy, markets: Sequence[str]) -> None:
        places = economy.places
        lat, lon, weights = np.array([(place.lat, place.lon, place.weight) for place in places]).T
        self._km = kilometres(lat, lon, weights)
        inside = np.array([economy.market_of[p.region] for p in places]) == np.c_[list(markets)]
        inside[~inside.any(axis=1)] = True
        self._shares = inside * weights / (inside @ weights)[:, None]
        self._means: dict[float, Floats] = {}

    def mean_power(self, power: float) -> Floats:
        """Distance to a power is averaged over all pairs of places in two markets."""
        if power not in self._means:
            self._means[power] = self._shares @ self._km**power @ self._shares.T
        return self._means[power]

    def trips(self, elasticity: float) -> Floats:
        """This is the mean length of a trip, given that short trips are the more common."""
        return self.mean_power(1 - elasticity) / self.mean_power(-elasticity)


def fitted(
    prior: Floats, supply: Floats, demand: Floats, km: Floats | float = 0.0, freight: float = 0.0
) -> Floats:
    """RAS only nears its totals, so what then lacks is shared out over all routes."""
    flows, carriage = ras(prior, supply, demand, km, freight)
    flows = within(flows, supply, goods := demand - carriage)
    unsold, unmet = supply - flows.sum(axis=1), goods - flows.sum(axis=0)
    if unmet.sum() > 1e-13 * goods.sum():
        flows += np.outer(np.maximum(unsold, 0), np.maximum(unmet, 0)) / unmet.sum()
    return flows


def ras(
    prior: Floats,
    supply: Floats,
    demand: Floats,
    km: Floats | float = 0.0,
    freight: float = 0.0,
    close_enough: float = CLOSE_ENOUGH,
) -> tuple[Floats, Floats]:
    """RAS scales the prior until origins sell their supply, and destinations pay their demand.

    Demand includes `freight`, which falls on flows by their size times `km`. The flows come with
    each destination's part of it.
    """
    flows, columns = prior, np.ones(len(demand))
    for _ in range(MOST_ROUNDS):
        flows = flows * columns
        flows *= ratio(supply, flows.sum(axis=1))[:, None]
        carriage = (flows * km).sum(axis=0)
        carriage *= ratio(freight, carriage.sum())
        paid = flows.sum(axis=0) + carriage
        if np.abs(paid - demand).max() <= close_enough * demand.sum():
            break
        columns = ratio(demand, paid)
    return flows, carriage


def local_first(prior: Floats, supply: Floats, demand: Floats) -> Floats:
    """Each market serves itself as far as it can, and only what is left is traded."""
    own = np.minimum(supply, demand)
    if (demand - own).sum() < 1e-13 * demand.sum():
        return np.diag(own)
    return np.asarray(np.diag(own) + fitted(prior, supply - own, demand - own))


def within(flows: Floats, supply: Floats, demand: Floats) -> Floats:
    """Flows are cut where they add up to more than a total."""
    flows = flows * np.minimum(ratio(supply, flows.sum(axis=1)), 1)[:, None]
    return np.asarray(flows * np.minimum(ratio(demand, flows.sum(axis=0)), 1))
