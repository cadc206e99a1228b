"""What a rule must do to decide migration in place of the model's equation."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgemig.core.arrays import Floats, Ints, sum_by


@dataclass(frozen=True, eq=False)
class Routes:
    """Routes join the labour markets, each a skill in a region. All is as in the base year."""

    markets: tuple[str, ...]
    workers: Floats  # the labour force
    job_chance: Floats  # 1 - unemployment
    informal_share: Floats  # of those in work
    origin: Ints  # of each route, as a position in `markets`
    destination: Ints
    rate: Floats  # the observed fraction of the origin's workers who move in a year; above zero

    def out_of(self, by_route: Floats) -> Floats:
        return sum_by(self.origin, by_route, len(self.markets))

    def into(self, by_route: Floats) -> Floats:
        return sum_by(self.destination, by_route, len(self.markets))

    @property
    def busiest(self) -> int:
        """The most workers leave this market."""
        return int(np.argmax(self.workers * self.out_of(self.rate)))


@dataclass(frozen=True, eq=False)
class Prospects:
    """Workers see this in one year. `pull` is by route, and the rest by market."""

    step: int  # years since the base year
    expected_wage: Floats  # the real wage times the chance of a job, over its base
    job_chance: Floats
    income: Floats  # of the workers' households, transfers included: real, per head, over its base
    workers: Floats
    pull: Floats  # the scenario's multiple of each observed rate

    @classmethod
    def in_base_year(cls, routes: Routes, step: int = 0) -> "Prospects":
        same = np.ones(len(routes.markets))
        return cls(step, same, routes.job_chance, same, routes.workers, np.ones(routes.rate.size))


@dataclass(frozen=True, eq=False)
class Decided:
    """A rule decides this in one year. Workers who move are by route, and the rest by market."""

    leaving: Floats
    returning: Floats | None = None  # from each route's destination to its origin
    informal_share: Floats | None = None  # of those in work this year
    labour_per_worker: Floats | None = None  # next year's, over its base
    picture: Ints | None = None  # the market that each agent from the busiest one lives in

    @property
    def net(self) -> Floats:
        return self.leaving if self.returning is None else self.leaving - self.returning


class MigrationRule(Protocol):
    """A rule is made for one path, and asked once a year, in order."""

    def decide(self, prospects: Prospects) -> Decided: ...


@dataclass(frozen=True)
class NobodyMoves:
    def decide(self, prospects: Prospects) -> Decided:
        return Decided(np.zeros_like(prospects.pull))
