"""The temporary equilibrium gives jobs, wages and prices while nobody has yet moved.

The lattices ask for it at each step, and the long-run models along their path.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from cgemig.core.errors import InputError, Place
from cgemig.core.labels import Label
from cgemig.core.options import Options
from cgemig.two_sector import wages

Alpha = Annotated[float, Field(gt=0, lt=1, description="labour's share of urban output")]
Phi = Annotated[float, Field(gt=0, lt=1, description="labour's share of farm output")]
Gamma = Annotated[float, Field(ge=0, description="elasticity of the farm price to scarcity")]
UrbanProductivity = Annotated[float, Field(gt=0, description="urban productivity")]
FarmProductivity = Annotated[float, Field(gt=0, description="farm productivity")]
ONE_WORKER = "The labour force is counted as 1, so jobs and output are per worker."


@dataclass(frozen=True)
class Market:
    """Town and country are seen at one time. Wages and the farm price are in manufactures."""

    urban: float  # the urban labour force, in work or not
    rural: float
    jobs: float
    urban_wage: float
    rural_wage: float
    manufactures: float
    farm_output: float
    farm_price: float

    @property
    def urban_share(self) -> float:
        return self.urban / (self.urban + self.rural)

    @property
    def unemployment(self) -> float:
        """The rate is rounded, so that a solver's last digits never hide full employment."""
        return max(0.0, round(1 - self.jobs / self.urban, 12))

    @property
    def expected_wage(self) -> float:
        """All who seek work share the urban wage bill. It stays exact when jobs are few."""
        return self.urban_wage * self.jobs / self.urban

    @property
    def wage_gap(self) -> float:
        return self.expected_wage - self.rural_wage

    def figures(self) -> dict[str, float]:
        income = self.manufactures + self.farm_price * self.farm_output
        return {
            "urban_share": self.urban_share,
            "unemployment": self.unemployment,
            "wage_gap": self.wage_gap,
            "wage_ratio": self.expected_wage / self.rural_wage,
            "urban_wage": self.urban_wage,
            "expected_urban_wage": self.expected_wage,
            "rural_wage": self.rural_wage,
            "urban_jobs": self.jobs,
            "urban_output": self.manufactures,
            "rural_output": self.farm_output,
            "farm_price": self.farm_price,
            "income_per_head": income / (self.urban + self.rural),
        }


def wage_label(words: str, currency: str, leads: bool = False) -> Label:
    """Without data there is no currency, and values are counted in urban goods."""
    unit = f"{currency} a year" if currency else "urban goods per worker"
    return Label(words, unit, leads=leads, currency=currency)


def market_labels(currency: str = "") -> dict[str, Label]:
    return {
        "step": Label("Step"),
        "urban_share": Label("Urban share", "% of all workers", leads=True),
        "unemployment": Label("Urban unemployment", "% of urban workers", leads=True),
        "wage_gap": wage_label("Expected urban wage less rural wage", currency),
        "wage_ratio": Label("Expected urban wage over rural wage", "ratio"),
        "urban_wage": wage_label("Urban wage", currency),
        "expected_urban_wage": wage_label("Expected urban wage", currency),
        "rural_wage": wage_label("Rural wage", currency, leads=True),
        "urban_jobs": Label("Urban jobs", "workers"),
        "urban_output": Label("Urban output", currency or "urban goods"),
        "rural_output": Label("Farm output", currency or "farm goods"),
        "farm_price": Label(
            "Price of farm goods", "index, 1 in the base" if currency else "urban goods per unit"
        ),
        "income_per_head": wage_label("Income per worker", currency),
    }


@contextmanager
def within_float_range() -> Iterator[None]:
    """Valid parameters can still be so extreme that a power leaves the range of a float."""
    try:
        yield
    except ArithmeticError as error:
        raise InputError.at(
            Place(),
            "at these parameters a wage, a price or the number of jobs is too large or too small "
            "to compute. Lower gamma, move alpha and phi away from 1, or bring A_m, A_a and the "
            "wage nearer to one another.",
        ) from error


class DualEconomy(Options):
    """Technology and demand are common to all. A subclass says how the town sets its wage."""

    alpha: Alpha = 0.7
    phi: Phi = 0.3
    gamma: Gamma = 1.0
    rho: float = Field(
        default=1.0, gt=0, description="the farm price when the two outputs are equal"
    )
    A_m: UrbanProductivity = 1.0
    A_a: FarmProductivity = 1.0

    @property
    def farm_productivity(self) -> float:
        return self.A_a

    def urban_output(self, jobs: wages.Value) -> wages.Value:
        return wages.output(self.A_m, jobs, self.alpha)

    @abstractmethod
    def town(self, urban: float, subsidy: float) -> tuple[float, float, float]:
        """A town with this labour force has these jobs, this wage and this output."""

    def market(self, urban: float, rural: float, subsidy: float = 0.0) -> Market:
        """`subsidy` is the part of the urban wage that firms do not pay."""
        with within_float_range():
            jobs, wage, manufactures = self.town(urban, subsidy)
            food = wages.output(self.farm_productivity, rural, self.phi)
            price = wages.farm_price(manufactures, food, self.rho, self.gamma)
            rural_wage = price * wages.marginal_product(food, rural, self.phi)
            values = (jobs, wage, rural_wage, manufactures, food, price)
            if not all(0 < value < math.inf for value in values):
                raise OverflowError
        return Market(urban, rural, *values)


class MinimumWageEconomy(DualEconomy):
    """In Harris and Todaro's town, firms hire until the marginal product is the minimum wage."""

    w_m: float = Field(default=0.8, ge=0, description="the urban minimum wage")

    def town(self, urban: float, subsidy: float) -> tuple[float, float, float]:
        produced = self.urban_output(urban)
        clearing_wage = wages.marginal_product(produced, urban, self.alpha) / (1 - subsidy)
        if clearing_wage >= self.w_m:
            return urban, clearing_wage, produced
        jobs = wages.jobs_offered(self.A_m, (1 - subsidy) * self.w_m, self.alpha)
        return jobs, self.w_m, self.urban_output(jobs)


class EfficiencyWageEconomy(DualEconomy):
    """Firms pay a premium for effort, which takes some unemployment. People are head counts.

    The paper publishes no parameters. These defaults are fitted to its figures.
    """

    alpha: Alpha = 0.5
    phi: Phi = 2 / 3
    gamma: Gamma = 0.5
    A_m: UrbanProductivity = 15000.0
    A_a: FarmProductivity = 300.0
    eta: float = Field(
        default=0.1, gt=0, lt=1, description="elasticity of effort to the wage premium"
    )
    b: float = Field(
        default=1.0, gt=0, description="workers' weight on unemployment; that rate is eta/b"
    )
    Z_m: float = Field(default=1.0, gt=0, description="the number of urban firms")
    Z_a: float = Field(default=1.0, gt=0, description="the number of farms")

    @model_validator(mode="after")
    def _someone_works(self) -> Self:
        if self.unemployment >= 1:
            raise ValueError(
                f"eta/b is {self.unemployment:g} (eta={self.eta:g}, b={self.b:g}), but it is the "
                "rate of unemployment. The valid range is above 0 and below 1: set b above eta."
            )
        return self

    @property
    def unemployment(self) -> float:
        return float(wages.efficiency_unemployment(self.eta, self.b))

    @property
    def effort(self) -> float:
        outside = wages.outside_wage(1.0, self.unemployment, self.b)
        return float(wages.effort(1.0, outside, self.eta))

    @property
    def urban_productivity(self) -> float:
        return float(wages.pooled_productivity(self.A_m, self.Z_m, self.alpha))

    @property
    def farm_productivity(self) -> float:
        return float(wages.pooled_productivity(self.A_a, self.Z_a, self.phi))

    def urban_output(self, jobs: wages.Value) -> wages.Value:
        return wages.output(self.urban_productivity, self.effort * jobs, self.alpha)

    def town(self, urban: float, subsidy: float) -> tuple[float, float, float]:
        jobs = (1 - self.unemployment) * urban
        produced = self.urban_output(jobs)
        return jobs, wages.marginal_product(produced, jobs, self.alpha) / (1 - subsidy), produced
