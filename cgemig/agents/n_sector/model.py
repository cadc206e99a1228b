"""Workers follow high wages and firms follow low ones, among any number of sectors.

Oehlinger (2008), An n-Sector Migration Simulation, chapter 6; the equation numbers are his.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np
from pydantic import Field, field_validator

from cgemig.agents.n_sector.map import EUROPE, FIRMS, KINDS, WORKERS, SectorMap
from cgemig.agents.n_sector.rule import chooses_to_move, exceeds
from cgemig.core.arrays import Flags, Floats, Ints, ratio, sum_by
from cgemig.core.options import Fraction, Options, Seed

Strategy = Literal["highest_income", "random_walk", "lowest_income", "do_nothing", "mixed"]
Forecast = Literal[
    "last_period",
    "mean_of_three",
    "two_periods_ago",
    "mean_over_sectors",
    "minus_last_period",
    "random",
    "mixed",
]
STRATEGIES: tuple[str, ...] = get_args(Strategy)[:-1]
FORECASTS: tuple[str, ...] = get_args(Forecast)[:-1]
HIGHEST, RANDOM_WALK, LOWEST, DO_NOTHING = range(4)


class Parameters(Options):
    beta: Fraction = Field(default=1, description="discount factor")
    horizon: int = Field(
        default=10, ge=1, le=100_000, description="periods of income that a mover counts"
    )
    worker_cost: float = Field(default=1, ge=0, description="the worker's cost of moving; fitted")
    firm_cost: float = Field(default=3.8, ge=0, description="the firm's cost of moving; fitted")
    activation: Fraction = Field(
        default=0.008, description="share of all agents who decide in a period; fitted"
    )
    M: int | None = Field(
        default=None, ge=0, description="the number who decide in a period; in place of activation"
    )
    friends: Annotated[int, Field(ge=0, le=100)] | Literal["all"] = Field(
        default="all",
        description="friends who tell an agent of their sectors; all gives full information",
    )
    strategy: Strategy = Field(
        default="highest_income",
        description="how agents choose; mixed deals out the four at random",
    )
    forecast: Forecast = Field(
        default="last_period",
        description="how agents predict income; mixed deals out the six at random",
    )
    steps: int = Field(default=100, ge=1, le=100_000, description="periods to run")
    seed: Seed = 1

    @field_validator("friends", mode="before")
    @classmethod
    def _in_any_case(cls, friends: object) -> object:
        return friends.casefold() if isinstance(friends, str) else friends

    def deciders(self, agents: int) -> int:
        """At least one decides, so that a small share does not bring a small economy to a halt."""
        if self.M is not None:
            return min(self.M, agents)
        return max(round(self.activation * agents), 1) if self.activation else 0


@dataclass(frozen=True, eq=False)
class History:
    """The first axis is the period; 0 is the start."""

    counts: Ints  # by kind and sector
    incomes: Floats  # by kind and sector: the wage and the profit
    movers: Ints  # by kind
    savings: Floats  # by strategy, the mean saving less that of all agents; NaN if none follow it
    flows: Ints  # over the whole run, by kind, origin and destination
    first_moves: Ints  # shaped like flows: the first period of such a move, or 0
    # Each period asked for has the moves since the one before: kind, origin, destination, count.
    moves: dict[int, Ints]

    @property
    def wages(self) -> Floats:
        return self.incomes[:, WORKERS]

    @property
    def profits(self) -> Floats:
        return self.incomes[:, FIRMS]

    @property
    def gross_product(self) -> Floats:
        """Each firm makes its profit and a wage bill of 1 (eq. 20), if there are any workers."""
        made = self.counts[:, FIRMS] * (self.profits + 1)
        return np.where(self.counts[:, WORKERS] > 0, made, 0.0)

    @property
    def last_move(self) -> int:
        """The thesis dates the equilibrium by the last move, which is 0 if nobody moves."""
        return int(np.flatnonzero(self.movers.sum(axis=1)).max(initial=0))


def incomes(counts: Ints) -> Floats:
    """Workers get eq. 22's wage and firms eq. 20's profit. An empty sector counts one of each."""
    workers, firms = np.maximum(counts, 1)
    return np.array([firms / workers, np.log(workers / firms) - 1])


def forecasts(past: Floats, kind: Ints, method: Ints, random: np.random.Generator) -> Floats:
    """Each agent forecasts its income in each sector by its own method (section 6.2.3)."""
    last, second, third = (past[max(len(past) - lag, 0)] for lag in (1, 2, 3))
    overall = np.broadcast_to(last.mean(axis=1, keepdims=True), last.shape)
    by_method = np.array([last, (last + second + third) / 3, second, overall, -last, last])
    expected: Floats = by_method[method, kind]
    guessing = method == FORECASTS.index("random")
    anywhere = random.integers(last.shape[1], size=expected[guessing].shape)
    expected[guessing] = last[kind[guessing, None], anywhere]
    return expected


class Agents:
    """Each worker and each firm has a sector, savings, friends, a strategy and a forecast."""

    def __init__(self, p: Parameters, sectors: SectorMap, counts: Ints) -> None:
        self.p = p
        self.random = np.random.default_rng(p.seed)
        self.costs = sectors.costs(p.worker_cost, p.firm_cost)
        self.size = int(counts.sum())
        cell = np.repeat(np.arange(counts.size), counts.ravel())
        self.kind, self.sector = np.divmod(cell, len(sectors.sectors))
        self.savings = np.zeros(self.size)
        self.strategy = self._deal(p.strategy, STRATEGIES)
        self.forecast = self._deal(p.forecast, FORECASTS)
        self.friends = (
            None if p.friends == "all" else random_friends(self.size, p.friends, self.random)
        )

    def move(self, past: Floats) -> tuple[Ints, Ints, Ints]:
        """Some agents decide, on the same incomes. Each mover has a kind, a from and a to."""
        who = self.random.choice(self.size, self.p.deciders(self.size), replace=False)
        kind, home, strategy = self.kind[who], self.sector[who], self.strategy[who]
        expected = forecasts(past, kind, self.forecast[who], self.random)
        target = self._targets(who, expected)
        each = np.arange(who.size)
        gain, cost = expected[each, target] - expected[each, home], self.costs[kind, home, target]
        rational = chooses_to_move(gain, self.savings[who], cost, self.p.beta, self.p.horizon)
        able = exceeds(self.savings[who], cost) & (strategy != DO_NOTHING)
        goes = np.where(strategy == HIGHEST, rational, able) & (target != home)
        self.savings[who[goes]] -= cost[goes]
        self.sector[who[goes]] = target[goes]
        return kind[goes], home[goes], target[goes]

    def _targets(self, who: Ints, expected: Floats) -> Ints:
        """Each picks the known sector that it likes best. In a tie, home; failing that, any."""
        luck = self.random.random(expected.shape)
        strategy = self.strategy[who, None]
        liking = np.select([strategy == HIGHEST, strategy == LOWEST], [expected, -expected], luck)
        liking[~self._known(who)] = -np.inf
        luck[np.arange(who.size), self.sector[who]] = 1.0
        best: Ints = np.where(liking == liking.max(axis=1, keepdims=True), luck, -1).argmax(axis=1)
        return best

    def _known(self, who: Ints) -> Flags:
        """An agent knows the sectors within reach; with friends, only its own and theirs."""
        reachable: Flags = np.isfinite(self.costs[self.kind[who], self.sector[who]])
        if self.friends is None:
            return reachable
        heard_of = np.zeros_like(reachable)
        informants = np.column_stack([who, self.friends[who]])
        heard_of[np.arange(who.size)[:, None], self.sector[informants]] = True
        return reachable & heard_of

    def _deal(self, choice: str, choices: tuple[str, ...]) -> Ints:
        if choice == "mixed":
            return self.random.integers(len(choices), size=self.size)
        return np.full(self.size, choices.index(choice))


def random_friends(agents: int, friends: int, random: np.random.Generator) -> Ints:
    """Each agent draws that many others at random."""
    others = random.integers(1, max(agents, 2), size=(agents, friends))
    return (np.arange(agents)[:, None] + others) % agents


def simulate(p: Parameters, sectors: SectorMap = EUROPE, pictured: Collection[int] = ()) -> History:
    size = len(sectors.sectors)
    counts = np.empty((p.steps + 1, len(KINDS), size), dtype=np.intp)
    counts[0] = np.transpose([(sector.workers, sector.firms) for sector in sectors.sectors])
    income = np.empty(counts.shape)
    income[0] = incomes(counts[0])
    movers = np.zeros((p.steps + 1, len(KINDS)), dtype=np.intp)
    saved = np.zeros((p.steps + 1, len(STRATEGIES)))
    flows = np.zeros((len(KINDS), size, size), dtype=np.intp)
    first_moves = np.zeros_like(flows)
    moves, shown = {}, flows.copy()
    agents = Agents(p, sectors, counts[0])
    for period in range(1, p.steps + 1):
        agents.savings += income[period - 1].take(agents.kind * size + agents.sector)
        moved = np.zeros_like(flows)
        np.add.at(moved, agents.move(income[:period]), 1)
        counts[period] = counts[period - 1] + moved.sum(axis=1) - moved.sum(axis=2)
        income[period] = incomes(counts[period])
        movers[period] = moved.sum(axis=(1, 2))
        saved[period] = sum_by(agents.strategy, agents.savings, len(STRATEGIES))
        first_moves[(flows == 0) & (moved > 0)] = period
        flows += moved
        if period in pictured:
            routes = np.nonzero(flows - shown)
            moves[period] = np.column_stack([*routes, flows[routes] - shown[routes]])
            shown = flows.copy()
    followers = sum_by(agents.strategy, np.ones(agents.size), len(STRATEGIES))
    lead = ratio(saved, followers, np.nan) - saved.sum(axis=1, keepdims=True) / agents.size
    return History(counts, income, movers, lead, flows, first_moves, moves)
