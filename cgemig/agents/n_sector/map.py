"""The map of the n-sector model says who starts where, and which sectors are linked."""

from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Floats

KINDS = ("workers", "firms")
WORKERS, FIRMS = range(2)


@dataclass(frozen=True)
class Sector:
    name: str
    workers: int
    firms: int


@dataclass(frozen=True)
class Link:
    """A link joins two sectors. It serves both directions, unless the way back is also given.

    A cost that is None takes the model's parameter for that kind of agent.
    """

    origin: str
    destination: str
    worker_cost: float | None = None
    firm_cost: float | None = None


@dataclass(frozen=True)
class SectorMap:
    """With no links at all, every pair of sectors is linked."""

    sectors: tuple[Sector, ...]
    links: tuple[Link, ...] = ()
    notices: tuple[str, ...] = ()  # about how its file was read

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(sector.name for sector in self.sectors)

    def costs(self, worker_cost: float, firm_cost: float) -> Floats:
        """By kind, origin and destination, a move costs the cheapest chain, or infinity."""
        size = len(self.sectors)
        usual = (worker_cost, firm_cost)
        costs = np.full((len(KINDS), size, size), np.inf)
        if not self.links:
            costs[WORKERS], costs[FIRMS] = usual
        position = {name: i for i, name in enumerate(self.names)}
        for direction in (-1, 1):  # ways back first, so that those given overwrite them
            for link in self.links:
                start, end = (position[link.origin], position[link.destination])[::direction]
                for kind, cost in enumerate((link.worker_cost, link.firm_cost)):
                    costs[kind, start, end] = usual[kind] if cost is None else cost
        costs[:, range(size), range(size)] = 0.0
        for via in range(size):
            costs = np.minimum(costs, costs[:, :, [via]] + costs[:, [via], :])
        return costs


# Table 3 of Oehlinger (2008).
EUROPE = SectorMap(
    (Sector("EU-15", 39_000, 10_000), Sector("CEEC", 7_500, 1_000), Sector("Turkey", 7_000, 700))
)
