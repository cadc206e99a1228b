"""The population in the base year, and how often its agents must be asked to give the data's flows.

The data give net flows. With turnover, those keep a steady number away, of whom some return each
year; as many more must leave. Neighbourhoods form over the years before the base year, while the
number away is held there. How many accept in those years says how many must be asked.
"""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.agents.layer.lots import Lots
from cgemig.agents.layer.population import Asked, Population, turns
from cgemig.agents.layer.rule import Rule
from cgemig.agents.layer.settings import AgentSettings
from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.model.migration_rule import Prospects, Routes

MEMORY = 0.85  # an answer counts this much less for each year before the base year
MOST_BASE_INCOMERS = 0.5  # of a market's workers; beyond that, its incomers each count for less
SPARE = 1.25  # more are asked than are needed, so that the number away can be held
FEWEST_ASKED = 8  # on a route in a year, so that even a thin one has answers to count
LIKE_THE_REST = np.array([[1.0], [10.0]])  # so many answers are added, at the mean of all routes


@dataclass(frozen=True, eq=False)
class Settled:
    """All but the rule are by route."""

    rule: Rule
    returns: Floats  # in a year at base wages, as a fraction of the origin's workers
    would_leave: Floats  # the share of those asked who accept at base wages
    would_return: Floats

    def chances(self, people: Population, year: Prospects) -> tuple[Floats, Floats]:
        """Those at home, and those away, are asked this often. The pull acts on the net flow."""
        routes = people.routes
        gross = routes.rate * year.pull + self.returns
        carried = year.workers[routes.origin] / people.natives[routes.origin]
        return_rate = self.rule.settings.return_rate
        return gross * carried / self.would_leave, return_rate / self.would_return


def settled(kind: type[Rule], routes: Routes, settings: AgentSettings, run: int) -> Settled:
    away, presence = _steady_state(routes, settings)
    natives = routes.workers - routes.into(presence * away)
    people = Population(routes, settings.agents, natives, away, presence, Lots(settings.seed, run))
    rule, count = kind(people, settings), routes.rate.size
    before_retiring = people.usually_away / (1 - settings.turnover)
    held = people.in_whole_agents(before_retiring)
    needed = before_retiring - people.usually_away * (1 - settings.return_rate)
    at_home = (people.size - routes.out_of(people.usually_away))[routes.origin]
    # An origin's routes must not ask the same agents, which they would not do later.
    more = np.minimum(FEWEST_ASKED / at_home, 0.5 / np.bincount(routes.origin)[routes.origin])
    answered, accepted = np.zeros((2, 2, count))  # each by way (out, back) and route
    for step in range(-rule.years_to_settle, 0):
        year, acceptance = Prospects.in_base_year(routes, step), _share(accepted, answered)
        leaving = np.minimum(SPARE * needed / acceptance[0] / at_home + more, 1.0)
        asked = rule.ask(leaving, settings.return_rate / acceptance[1], step)
        answers = rule.answers(asked, np.ones(count), year)
        willing = answers.moving(asked)
        accepting = _by_way(asked.only(willing), count)
        chances = np.array([leaving * people.at_home[routes.origin], _by_way(asked, count)[1]])
        answered, accepted = MEMORY * answered + chances, MEMORY * accepted + accepting
        room = held - people.away_on + accepting[1]
        let_go = replace(answers, accepts=_first_to_accept(asked, willing, room))
        rule.act(asked, let_go, year, settings.turnover)
        people.weigh(routes.workers)
    returns = settings.return_rate * presence * away / routes.workers[routes.origin]
    return Settled(rule, returns, *_share(accepted, answered))


def _steady_state(routes: Routes, settings: AgentSettings) -> tuple[Floats, Floats]:
    """So many are away on each route, and each counts this much among the workers there."""
    flows = routes.rate * routes.workers[routes.origin]
    retiring, returning = settings.turnover / (1 - settings.turnover), settings.return_rate
    room = MOST_BASE_INCOMERS * routes.workers[routes.destination]
    arriving = routes.into(flows)[routes.destination]
    presence = np.minimum(room * (retiring + returning) / (arriving + room * returning), 1.0)
    return flows / (retiring + returning * (1 - presence)), presence


def _by_way(agents: Asked, routes: int) -> Ints:
    cells = np.where(agents.is_away, routes + agents.route, agents.route)
    return np.bincount(cells, minlength=2 * routes).reshape(2, -1)


def _share(accepted: Floats, answered: Floats) -> Floats:
    all_accepted, all_answered = (each.sum(axis=1, keepdims=True) for each in (accepted, answered))
    overall = (all_accepted + 0.5) / (all_answered + 1)
    return np.asarray((accepted + LIKE_THE_REST * overall) / (answered + LIKE_THE_REST))


def _first_to_accept(asked: Asked, willing: Ints, room: Floats) -> Flags:
    """All who would return do, but only as many leave as there is room for."""
    leavers = willing[~asked.is_away[willing]]
    leavers = leavers[np.argsort(asked.route[leavers], kind="stable")]
    going, route = np.zeros_like(asked.is_away), asked.route[leavers]
    going[willing] = True
    going[leavers] = turns(route) < room[route]
    return going
