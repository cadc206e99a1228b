"""What a migration rule is, and the paper's own rule."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgemig.core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Routes:
    """The labour markets (a skill in a region) in the base year, and the moves between them."""

    markets: tuple[str, ...]
    region: Ints  # of each market
    skill: Ints
    workers: Floats  # the labour force
    wage: Floats  # per worker, as a multiple of the national mean, so free of any currency
    job_chance: Floats  # 1 - unemployment
    informal_share: Floats
    origin: Ints  # of each route, as a position in `markets`
    destination: Ints
    rate: Floats  # the observed fraction of the origin's workers who move in a year; above zero


@dataclass(frozen=True, eq=False)
class Prospects:
    """What workers see in one year. `pull` is by route, and the rest by market."""

    step: int  # years since the base year
    wage: Floats  # the real wage over its base
    job_chance: Floats
    expected_wage: Floats  # wage times job chance, over its base
    workers: Floats
    pull: Floats  # the scenario's multiple of each observed rate


class MigrationRule(Protocol):
    """Made for one run, and asked once a year, in order."""

    def rates(self, prospects: Prospects) -> Floats:
        """The fraction of the origin's workers who take each route."""
        ...


@dataclass(frozen=True)
class WageRatioRule:
    """Moves rise with the ratio of expected wages, measured against the base ratio (eq. 15)."""

    routes: Routes
    elasticity: float = 1.0

    def rates(self, prospects: Prospects) -> Floats:
        wage = prospects.expected_wage
        gain = wage[self.routes.destination] / wage[self.routes.origin]
        return self.routes.rate * prospects.pull * gain**self.elasticity


@dataclass(frozen=True)
class NobodyMoves:
    def rates(self, prospects: Prospects) -> Floats:
        return np.zeros_like(prospects.pull)
