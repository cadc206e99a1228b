"""Axtell's firms grow on increasing returns, fill with free riders, and collapse.

As set out in section 3.3 of Oehlinger (2008), An n-Sector Migration Simulation.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, field_validator, model_validator

from cgemig.agents.firms.choice import Books, Technology, choose_firms, output, utility
from cgemig.agents.firms.team import working_alone
from cgemig.agents.n_sector.model import random_friends
from cgemig.core.arrays import Floats, Ints, sum_by
from cgemig.core.options import Options, Seed, Weight


class Parameters(Options):
    A: int = Field(default=1000, ge=2, le=10_000_000, description="the number of agents")
    a: Weight = Field(default=1, description="coefficient of constant returns to effort")
    b: Weight = Field(default=1, description="coefficient of increasing returns")
    beta: float = Field(default=2, ge=1, le=4, description="exponent of increasing returns")
    friends: int = Field(
        default=2, ge=0, le=100, description="friends, whose firms an agent may join"
    )
    M: int | None = Field(
        default=None, ge=0, le=10_000_000, description="agents drawn each period; 40% of A (fitted)"
    )
    totals: Literal["last_period", "live"] = Field(
        default="last_period",
        description="when the sizes and efforts that agents see are taken; fitted",
    )
    team: str = Field(
        default="0.6 0.7 0.8 0.9",
        description="tastes for income in a team to solve; each theta, between spaces",
    )
    steps: int = Field(default=2500, ge=1, le=1_000_000, description="periods to run")
    window: int | None = Field(
        default=None,
        ge=1,
        description="last periods that the figures average; by default four fifths",
    )
    largest_fitted: int = Field(
        default=50, ge=3, description="the largest size fitted; the power law is fitted from size 2"
    )
    seed: Seed = 1

    @field_validator("team")
    @classmethod
    def _lists_tastes(cls, team: str) -> str:
        try:
            valid = all(0 <= theta <= 1 for theta in _tastes(team)) and bool(_tastes(team))
        except ValueError:
            valid = False
        if not valid:
            raise ValueError("it should be numbers from 0 to 1, such as 0.6 0.7 0.8")
        return team

    @model_validator(mode="after")
    def _produces(self) -> Self:
        if self.a + self.b == 0:
            raise ValueError("a and b are both 0, so nothing is made. Set one of them above 0.")
        return self

    @property
    def technology(self) -> Technology:
        return Technology(float(self.a), float(self.b), float(self.beta))

    @property
    def team_tastes(self) -> list[float]:
        return _tastes(self.team)

    @property
    def drawn(self) -> int:
        return round(0.4 * self.A) if self.M is None else self.M

    @property
    def averaged_steps(self) -> int:
        return min(self.window or max(self.steps * 4 // 5, 1), self.steps)


def _tastes(team: str) -> list[float]:
    return [float(word) for word in team.replace(",", " ").replace(";", " ").split()]


@dataclass(frozen=True, eq=False)
class History:
    series: pd.DataFrame  # a row for each period from 0
    size_counts: Ints  # firms of each size, summed over the averaged periods
    sizes: dict[int, Ints]  # the size of each firm, in the periods asked for


@dataclass(frozen=True)
class PowerLaw:
    """The share of firms of size s is scale x s^-(1 + mu) (eq. 13)."""

    mu: float
    scale: float
    r_squared: float


def fit_power_law(size_counts: Ints, largest: int) -> PowerLaw | None:
    """The fit is least squares in logarithms, over sizes 2 to `largest`, and needs three sizes."""
    sizes = np.flatnonzero(size_counts[: largest + 1])
    sizes = sizes[sizes >= 2]
    if sizes.size < 3 or np.ptp(size_counts[sizes]) == 0:
        return None
    log_size, log_share = np.log(sizes), np.log(size_counts[sizes] / size_counts.sum())
    slope, constant = np.polyfit(log_size, log_share, 1)
    correlation = np.corrcoef(log_size, log_share)[0, 1]
    return PowerLaw(float(-slope - 1), float(np.exp(constant)), float(correlation**2))


def simulate(p: Parameters, pictured: Collection[int] = ()) -> History:
    random = np.random.default_rng(p.seed)
    theta = random.random(p.A)
    friends = random_friends(p.A, p.friends, random)
    room = p.A + p.drawn  # numbers for firms: enough for every agent drawn to found one
    books = _books(np.arange(p.A), working_alone(theta.tolist(), p.technology).efforts, room)
    rows, sizes = [], {}
    size_counts = np.zeros(p.A + 1, dtype=np.intp)
    for period in range(p.steps + 1):
        if period:
            drawn, vacant = random.integers(p.A, size=p.drawn), np.flatnonzero(books.size == 0)
            now = _books(books.firm, books.effort, room)
            seen = now if p.totals == "live" else books
            choose_firms(drawn, theta, friends, vacant, now, seen, p.technology)
            books = _books(now.firm, now.effort, room)
        rows.append(_measures(books, theta, p))
        if period in pictured:
            sizes[period] = books.size[books.size > 0]
        if period > p.steps - p.averaged_steps:
            size_counts += np.bincount(books.size[books.size > 0], minlength=p.A + 1)
    return History(pd.DataFrame(rows).rename_axis("step"), size_counts, sizes)


def _books(firm: Ints, effort: Floats, room: int) -> Books:
    sizes = np.bincount(firm, minlength=room)
    return Books(firm.copy(), effort.copy(), sizes, sum_by(firm, effort, room))


def _measures(books: Books, theta: Floats, p: Parameters) -> dict[str, float]:
    income = output(books.total[books.firm], p.technology) / books.size[books.firm]
    utilities = utility(theta, books.effort, income)
    in_largest = books.firm == books.size.argmax()
    firms = float(np.count_nonzero(books.size))
    return {
        "firms": firms,
        "mean_size": p.A / firms,
        "largest_size": float(books.size.max()),
        "mean_effort": float(books.effort.mean()),
        "mean_income": float(income.mean()),
        "largest_firm_income": income[in_largest][0],
        "mean_utility": float(utilities.mean()),
        "largest_firm_utility": utilities[in_largest].mean(),
    }
