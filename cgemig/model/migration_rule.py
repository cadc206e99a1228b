"""What a rule must do to decide migration in place of the model's equation."""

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
class NobodyMoves:
    def rates(self, prospects: Prospects) -> Floats:
        return np.zeros_like(prospects.pull)
