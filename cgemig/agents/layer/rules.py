"""Each paper's decision, put to the CGE's agents.

The decisions themselves are the stand-alone models' functions. What is here translates a year of
the CGE into their arguments. `gain` is the destination's expected wage over the origin's, relative
to the same ratio in the base year, so the origin pays 1 and no currency appears.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from cgemig.agents.informal import rule as informal_rule
from cgemig.agents.lattice.imitation import dissatisfied
from cgemig.agents.lattice.ising import moving_chance
from cgemig.agents.layer.population import Lots, Population, Purpose
from cgemig.agents.layer.settings import AgentSettings
from cgemig.agents.n_sector.rule import chooses_to_move
from cgemig.core.arrays import Flags, Floats, ratio
from cgemig.model.migration_rule import Prospects, Routes

LATTICE_NEIGHBOURS = 4
TRIAL_AGENTS = 200_000
MOST_INFORMAL = 0.99  # a market with no modern job at all would have no modern wage


@dataclass(frozen=True)
class Decision(ABC):
    routes: Routes
    settings: AgentSettings
    lots: Lots  # for a trial population, where the mean acceptance has no formula

    remedy = ""  # the settings that would raise acceptance

    @abstractmethod
    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Flags | Floats:
        """Whether each agent would take a chance to move. `gain` has a row for each route."""

    def mean_acceptance(self, gain: float) -> Floats | float:
        """The share who accept, by route, with all but `gain` as in the base year."""
        year = base_prospects(self.routes)
        return float(self.answers(self._trial, np.full((1, 1), gain), year).mean())

    def remember(self, agents: Population, extra_movers: Flags, step: int) -> None:  # noqa: B027
        """Carries into next year what only this rule keeps."""

    @cached_property
    def _trial(self) -> Population:
        return Population((1, TRIAL_AGENTS), self.settings, self.lots)

    def _odds_of_neighbours_away(self, number: int) -> Floats:
        """The chance in the base year that 0, 1, ... of an agent's neighbours are away."""
        share = self.settings.contacts_away
        counts = range(number + 1)
        return np.array([comb(number, n) * share**n * (1 - share) ** (number - n) for n in counts])


def base_prospects(routes: Routes) -> Prospects:
    same = np.ones(len(routes.markets))
    return Prospects(0, same, routes.job_chance, same, routes.workers, np.ones(routes.rate.size))


class Reference(Decision):
    """Acceptance is proportional to the wage ratio, and taken in expectation. It gives eq. 15."""

    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Floats:
        return np.broadcast_to(gain / 2, agents.shape)


class Imitation(Decision):
    """An agent goes if more neighbours earn more than earn less. Those away earn what it pays."""

    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Flags:
        seen = agents.pay * np.where(agents.away, gain, 1.0)
        return dissatisfied(agents.pay, agents.neighbours(seen, LATTICE_NEIGHBOURS))


class Ising(Decision):
    """A logit choice between the wage gap and the pull of where the neighbours are."""

    remedy = "Lower ising.j or ising.beta, or raise agents.contacts_away."

    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Flags:
        away = agents.neighbours_away(LATTICE_NEIGHBOURS)
        chance = np.take_along_axis(self._chances(gain), away, axis=1)
        return agents.uniform(Purpose.DECISION, year.step) < chance

    def mean_acceptance(self, gain: float) -> Floats:
        chances = self._chances(np.full((1, 1), gain))
        return chances @ self._odds_of_neighbours_away(LATTICE_NEIGHBOURS)

    def _chances(self, gain: Floats) -> Floats:
        """By route and number of neighbours away."""
        majority = 2 * np.arange(LATTICE_NEIGHBOURS + 1) - LATTICE_NEIGHBOURS
        s = self.settings
        return moving_chance(gain - 1, majority, s.ising_k, s.ising_j, s.ising_beta)


class Informal(Decision):
    """An agent stays, or goes to queue for a modern job, or goes to work informally meanwhile."""

    remedy = "Lower informal.kappa2 or informal.phi, or raise agents.contacts_away."

    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Flags:
        route = np.arange(agents.shape[0])[:, None]
        away = agents.neighbours_away(informal_rule.NEIGHBOURS)
        chance = self._chances(gain, year)[agents.preferred.astype(np.intp), route, away]
        return agents.uniform(Purpose.DECISION, year.step) < chance

    def mean_acceptance(self, gain: float) -> Floats:
        chances = self._chances(np.full((1, 1), gain), base_prospects(self.routes))
        other, preferred = chances @ self._odds_of_neighbours_away(informal_rule.NEIGHBOURS)
        return np.asarray(other + self.settings.informal_preferred * (preferred - other))

    def _chances(self, gain: Floats, year: Prospects) -> Floats:
        """By kind (other, preferred), route and number of neighbours away."""
        s, there = self.settings, self.routes.destination[:, None]
        working = year.job_chance[there]
        informal = np.minimum(self.routes.informal_share[there], MOST_INFORMAL)
        # The destination's mean wage is split into an informal and a modern one.
        mean_wage = gain / working
        informal_wage = mean_wage * s.informal_wage * self._lowest_over_own_wage(year)[there]
        modern_wage = (mean_wage - informal * informal_wage) / (1 - informal)
        job_chance = informal_rule.job_chance(
            working * (1 - informal), 1 - working * informal, working * informal, s.informal_eta
        )
        earnings = informal_rule.expected_earnings(
            1.0, informal_wage, modern_wage, self._by_kind(job_chance), s.informal_eta
        )
        away = np.linspace(0, 1, informal_rule.NEIGHBOURS + 1)
        company = np.array(np.broadcast_arrays(1 - away, away * informal, away * (1 - informal)))
        stays, _, _ = informal_rule.sector_chances(
            earnings, company[:, None], s.informal_kappa1, s.informal_kappa2, s.informal_phi
        )
        return np.asarray(1 - stays)

    def _by_kind(self, job_chance: Floats) -> Floats:
        """The preferred are hired first, and the others get the jobs that are left."""
        share = self.settings.informal_preferred
        preferred = np.minimum(ratio(job_chance, share), 1.0)
        return np.array([ratio(job_chance - share * preferred, 1 - share), preferred])

    def _lowest_over_own_wage(self, year: Prospects) -> Floats:
        wage, region = self.routes.wage * year.wage, self.routes.region
        lowest = np.full(region.max() + 1, np.inf)
        np.minimum.at(lowest, region, wage)
        return lowest[region] / wage


class NSector(Decision):
    """A friend at the destination passes on an offer. It must repay a cost that savings cover."""

    remedy = "Raise n_sector.friends or n_sector.savings, or lower n_sector.cost."

    def answers(self, agents: Population, gain: Floats, year: Prospects) -> Flags:
        s = self.settings
        rise = gain * agents.dispersed_pay(Purpose.DECISION, year.step) - agents.pay
        return agents.has_friend_away() & chooses_to_move(
            rise, agents.savings(), s.n_sector_cost, s.n_sector_beta, s.n_sector_horizon
        )

    def remember(self, agents: Population, extra_movers: Flags, step: int) -> None:
        agents.save(extra_movers, step)
