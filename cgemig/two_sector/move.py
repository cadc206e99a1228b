"""Sjaastad sees a move as an investment: it pays if its discounted gains exceed its costs.

    psi = sum over n = 0, 1, ... of beta^n (expected wage at B - expected wage at A, in year n)

Costs are direct, or earnings forgone while looking for work. Psychic costs are left out.

Reference: Oehlinger, "An n-sector migration simulation", chapter 4, after Sjaastad (1962).
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator
from scipy.optimize import brentq

from cgemig.core.arrays import Floats
from cgemig.core.options import Fraction
from cgemig.two_sector.wage_paths import Journey

YOUNGEST = 15
HORIZONS = (5, 10, 20)
HIGHEST_RETURN = 1e6  # a rate beyond this is not searched for


class Parameters(Journey):
    w_A: float = Field(default=1.0, ge=0, description="the yearly wage at the origin")
    w_B: float = Field(default=1.5, ge=0, description="the yearly wage at the destination")
    u_A: Fraction = Field(default=0.0, description="unemployment at the origin")
    u_B: Fraction = Field(default=0.0, description="unemployment at the destination")
    g_A: float = Field(default=0.0, gt=-1, lt=1, description="yearly wage growth at the origin")
    g_B: float = Field(
        default=0.0, gt=-1, lt=1, description="yearly wage growth at the destination"
    )
    beta: float = Field(default=0.95, gt=0, le=1, description="the discount factor")
    cost: float = Field(default=0.0, ge=0, description="the direct cost, paid on moving")
    search_years: float = Field(default=0.0, ge=0, description="time without pay after the move")
    age: int = Field(default=25, ge=0, description="the mover's age")
    retirement_age: int = Field(
        default=65, ge=1, le=1000, description="the age at which earnings stop"
    )
    horizon: int | None = Field(
        default=None, ge=1, description="the years counted, if fewer than those to retirement"
    )

    @model_validator(mode="after")
    def _still_works(self) -> Self:
        if self.age >= self.retirement_age:
            raise ValueError(
                f"age is {self.age}, which leaves no year of work. The valid range is below "
                f"retirement_age ({self.retirement_age})."
            )
        return self

    @property
    def years(self) -> int:
        return min(self.retirement_age - self.age, self.horizon or self.retirement_age)


@dataclass(frozen=True, eq=False)
class Move:
    """`at_home` and `away` are the expected wages known so far; after that they grow steadily."""

    given: Parameters
    at_home: Floats
    away: Floats
    currency: str = ""

    def ledger(self, years: int) -> pd.DataFrame:
        """Year 0 is that of the move."""
        year = np.arange(years)
        last = np.minimum(year, len(self.away) - 1)
        at_home = self.at_home[last] * (1 + self.given.g_A) ** (year - last)
        away = self.away[last] * (1 + self.given.g_B) ** (year - last)
        forgone = away * np.clip(self.given.search_years - year, 0, 1)
        net = away - at_home - forgone - np.where(year == 0, self.given.cost, 0.0)
        discount = self.given.beta**year
        return pd.DataFrame(
            {
                "origin_wage": at_home,
                "destination_wage": away,
                "forgone_earnings": forgone,
                "net_gain": net,
                "discount": discount,
                "present_value": np.cumsum(discount * (away - at_home)),
                "net_present_value": np.cumsum(discount * net),
            }
        ).rename_axis("year")

    def perpetual_value(self) -> float:
        """This is psi with no end to work. It has no value if a wage outgrows the discounting."""
        known, beta = len(self.away), self.given.beta
        value = float(self.ledger(known)["present_value"].iloc[-1])
        for wage, growth in ((self.away[-1], self.given.g_B), (-self.at_home[-1], self.given.g_A)):
            shrinks_by = beta * (1 + growth)
            if shrinks_by >= 1:
                return math.nan
            value += beta ** (known - 1) * wage * shrinks_by / (1 - shrinks_by)
        return float(value)

    def by_age(self) -> pd.DataFrame:
        """Each age has a net present value up to retirement, and over shorter horizons."""
        given = self.given
        ages = np.arange(min(YOUNGEST, given.age), given.retirement_age)
        years_left = given.retirement_age - ages
        value = self.ledger(int(years_left.max()))["net_present_value"].to_numpy()
        horizons = sorted({*HORIZONS, given.horizon or HORIZONS[0]})
        columns = {f"{h} years": value[np.minimum(years_left, h) - 1] for h in horizons}
        columns["to retirement"] = value[years_left - 1]
        return pd.DataFrame(columns, index=pd.Index(ages, name="age"))

    @property
    def counted_to(self) -> str:
        """This column of `by_age` has the mover's own horizon."""
        return f"{self.given.horizon} years" if self.given.horizon else "to retirement"

    def figures(self) -> dict[str, float]:
        ledger = self.ledger(self.given.years)
        value = ledger["net_present_value"].to_numpy()
        forgone = float(ledger["forgone_earnings"] @ ledger["discount"])
        by_age = self.by_age()[self.counted_to]
        # The first year from which the move stays ahead, counting that of the move as one.
        payback = np.flatnonzero(value <= 0).max(initial=-1) + 2
        return {
            "present_value": float(ledger["present_value"].iloc[-1]),
            "net_present_value": float(value[-1]),
            "total_cost": self.given.cost + forgone,
            "forgone_earnings": forgone,
            "move_pays": float(value[-1] > 0),
            "payback_years": float(payback) if value[-1] > 0 else math.nan,
            "oldest_age_that_pays": float(by_age.index[by_age > 0].max()),
            "rate_of_return": rate_of_return(ledger["net_gain"].to_numpy()),
            "perpetual_value": self.perpetual_value(),
            "years": self.given.years,
        }


def rate_of_return(net_gains: Floats) -> float:
    """This rate discounts the gains to zero. It is unique if costs all come before gains."""
    signs = np.sign(net_gains[net_gains != 0])
    if np.count_nonzero(np.diff(signs)) != 1 or signs[0] > 0:
        return math.nan
    gains = np.trim_zeros(net_gains)

    def value(rate: float) -> float:
        # Valued in the last year where the rate is negative, so that no power overflows.
        return float(
            np.polyval(gains, 1 + rate) if rate < 0 else np.polyval(gains[::-1], 1 / (1 + rate))
        )

    return (
        float(brentq(value, -1, HIGHEST_RETURN, xtol=1e-14))
        if value(HIGHEST_RETURN) < 0
        else math.nan
    )
