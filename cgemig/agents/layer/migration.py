"""The agent papers' rules as migration rules for the CGE's step between years.

The CGE owns the stocks of people, and the agents give only rates. A worker gets a chance to take a
route with probability

    chance = pull x observed rate / mean acceptance in the base year.

Chances are rare, so every agent is asked every year and its answer is weighted by that
probability: the route's rate is the chance times the share who accept. Only the agents whose
chance really comes move, and so change what their neighbours and friends see.
"""

from collections.abc import Mapping
from math import log

import numpy as np

from cgemig.agents.layer.population import Lots, Population
from cgemig.agents.layer.rules import Decision, Imitation, Informal, Ising, NSector, Reference
from cgemig.agents.layer.settings import FEWEST_ON_A_ROUTE, AgentSettings
from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import InputError, Place, listing, unknown
from cgemig.model.migration_rule import MigrationRule, NobodyMoves, Prospects, Routes

DECISIONS: Mapping[str, type[Decision]] = {
    "imitation": Imitation,
    "ising": Ising,
    "informal": Informal,
    "n_sector": NSector,
    "reference": Reference,
}
WAGE_STEP = 1.05  # for elasticities; a smaller one would change too few agents' answers
_AGENTS, _TRIAL = range(2)


def agent_rule(name: str, routes: Routes, settings: AgentSettings, run: int = 0) -> MigrationRule:
    """A rule for one path. Paths with the same seed and `run` share their random numbers."""
    decision = _decision(name, routes, settings, run)
    return AgentRule(name, decision, run) if routes.rate.size else NobodyMoves()


def wage_elasticity(name: str, routes: Routes, settings: AgentSettings) -> float:
    """Per cent more migrants, in the base year, for a 1% higher ratio of expected wages.

    Eq. 15 has 1. With no routes there is nothing to measure, and this is NaN.
    """
    decision = _decision(name, routes, settings, run=0)
    if not routes.rate.size:
        return float("nan")
    offered = routes.workers[routes.origin] * _base_chance(name, decision)
    more, fewer = (np.sum(offered * decision.mean_acceptance(WAGE_STEP**way)) for way in (1, -1))
    return log(more / fewer) / (2 * log(WAGE_STEP)) if fewer else float("inf")


class AgentRule:
    def __init__(self, name: str, decision: Decision, run: int) -> None:
        self.name, self.decision, self.routes = name, decision, decision.routes
        settings, routes = decision.settings, decision.routes.rate.size
        shape = (routes, max(settings.agents // routes, FEWEST_ON_A_ROUTE))
        self.agents = Population(shape, settings, Lots((_AGENTS, run, settings.seed)))
        self.base_chance = _base_chance(name, decision)

    def rates(self, prospects: Prospects) -> Floats:
        chance = self.base_chance * prospects.pull
        self._refuse_above_one(chance, prospects)
        wage = prospects.expected_wage
        gain = wage[self.routes.destination] / wage[self.routes.origin]
        answers = self.decision.answers(self.agents, gain[:, None], prospects)
        extra_movers = self.agents.move(answers > 0, chance, self.routes.rate, prospects.step)
        self.decision.remember(self.agents, extra_movers, prospects.step)
        return np.asarray(chance * answers.mean(axis=1))

    def _refuse_above_one(self, chance: Floats, prospects: Prospects) -> None:
        worst = chance.argmax()
        if chance[worst] > 1:
            rate, pull = self.routes.rate[worst], prospects.pull[worst]
            raise InputError.at(
                _place(self.name),
                f"the chance of being asked to move would be above 1 on "
                f"{_route_names(self.routes, chance > 1)}, {prospects.step} years after the base "
                f"year. At worst {rate * pull:.1%} of workers are to move in a year (a rate of "
                f"{rate:.2%} times a pull of {pull:.3g}), but only "
                f"{rate / self.base_chance[worst]:.1%} accept at base wages. Lower the rate or the "
                f"pull, or use migration = equation. {self.decision.remedy}".strip(),
            )


def _decision(name: str, routes: Routes, settings: AgentSettings, run: int) -> Decision:
    if name not in DECISIONS:
        raise InputError.at(_place(name), unknown("agent rule", name, DECISIONS))
    return DECISIONS[name](routes, settings, Lots((_TRIAL, run, settings.seed)))


def _base_chance(name: str, decision: Decision) -> Floats:
    """How often chances must come for the expected flows at base wages to be the observed ones."""
    routes = decision.routes
    acceptance = np.broadcast_to(decision.mean_acceptance(1.0), routes.rate.shape)
    if (acceptance <= 0).any():
        raise InputError.at(
            _place(name),
            f"no agent accepts a move at base wages on {_route_names(routes, acceptance <= 0)}, "
            f"so the observed flows cannot be matched. {decision.remedy}".strip(),
        )
    return np.asarray(routes.rate / acceptance)


def _place(name: str) -> Place:
    return Place(f"migration = {name}")


def _route_names(routes: Routes, chosen: Flags) -> str:
    ends = zip(routes.origin[chosen], routes.destination[chosen], strict=True)
    return listing((f"{routes.markets[start]} to {routes.markets[end]}" for start, end in ends), 3)
