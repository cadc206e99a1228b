"""Migrants may work informally, have unequal access to modern jobs, and heed their neighbours.

Garcia-Diaz and Moreno-Monroy (2012), Physica A 391, 1563-1574; the equation numbers are theirs.
"""

from collections.abc import Collection
from dataclasses import dataclass
from math import isqrt
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, field_validator

from cgemig.agents.informal.rule import SECTORS, expected_earnings, job_chance, sector_chances
from cgemig.agents.informal.workers import (
    COMPANY_SHARES,
    EMPLOYED,
    INFORMAL,
    OTHER,
    PREFERRED,
    RURAL,
    UNEMPLOYED,
    Workers,
)
from cgemig.core.arrays import Floats, ratio
from cgemig.core.options import LARGE, Fraction, Options, Seed, Weight


class Parameters(Options):
    N_T: int = Field(
        default=75**2, ge=9, le=5000**2, description="number of workers; a square number"
    )
    Z_m: int = Field(default=10, ge=1, le=LARGE, description="modern firms")
    Z_r: int = Field(
        default=10, ge=1, description="farms; no effect, as their returns are constant"
    )
    A_m: float = Field(default=10, ge=1 / LARGE, le=LARGE, description="scale of modern output")
    A_r: float = Field(
        default=1, gt=0, le=LARGE, description="output of a rural worker, and so the wage"
    )
    alpha_m: float = Field(
        default=0.3, gt=0, lt=1, description="elasticity of modern output to labour"
    )
    lambda1: float = Field(
        default=15, gt=0, le=LARGE, description="scale of the modern good's price"
    )
    lambda2: float = Field(
        default=0.3, ge=0, le=5, description="elasticity of the modern good's price to scarcity"
    )
    beta_m: float = Field(default=1, ge=1 / LARGE, le=LARGE, description="scale of the modern wage")
    gamma_m: float = Field(
        default=0.1, ge=0, le=5, description="elasticity of the modern wage to employment"
    )
    tau: Fraction = Field(default=0.5, description="persistence of the informal wage; 1 keeps 0")
    eta: Fraction = Field(default=0.5, description="job search left to an informal worker")
    kappa1: Weight = Field(default=1, description="weight of expected earnings")
    kappa2: float = Field(
        default=0, ge=-LARGE, le=LARGE, description="weight of neighbours' sectors"
    )
    phi: Weight = Field(default=5, description="sensitivity of the choice to utility")
    Act: Fraction = Field(default=0.15, description="chance of revising the choice in a step")
    PrMn: Fraction = Field(default=0.15, description="chance of starting in the modern sector")
    PrEmp: Fraction = Field(
        default=1, description="chance that one who starts in the modern sector has a job"
    )
    PrEd: Fraction = Field(default=0.5, description="chance of being preferred by employers")
    order: Literal["move_first", "hire_first"] = Field(
        default="move_first",
        description="whether workers move before or after firms hire, in a step",
    )
    steps: int = Field(default=150, ge=1, le=1_000_000, description="steps to run")
    window: int | None = Field(
        default=None, ge=1, description="last steps that the figures average; by default a third"
    )
    seed: Seed = 1

    @field_validator("N_T")
    @classmethod
    def _fills_a_lattice(cls, workers: int) -> int:
        side = isqrt(workers)
        if side**2 != workers:
            raise ValueError(
                f"it should be a square number, as {side**2} and {(side + 1) ** 2} are"
            )
        return workers

    @property
    def averaged_steps(self) -> int:
        return min(self.window or max(self.steps // 3, 1), self.steps)


@dataclass(frozen=True, eq=False)
class History:
    """`series` has a row for each step from 0. The other two hold the steps asked for."""

    series: pd.DataFrame
    pictures: dict[int, NDArray[np.uint8]]
    clustering: dict[int, float]


def modern_wage(employed: int, p: Parameters) -> float:
    """The modern wage lies on the supply curve of labour (eq. 6)."""
    return float(p.beta_m * max(employed, 1) ** p.gamma_m)


def modern_price(rural: int, employed: int, p: Parameters) -> float:
    """The modern good is dear when it is scarce beside the farm good (eqs 1, 2, 5)."""
    modern_output = p.Z_m * p.A_m * (max(employed, 1) / p.Z_m) ** p.alpha_m
    return float(p.lambda1 * (p.A_r * rural / modern_output) ** p.lambda2)


def jobs_wanted(price: float, wage: float, p: Parameters) -> int:
    """Firms hire as if the last price and wage will hold (eq. 4), and at most everyone."""
    worth = min(p.alpha_m * p.A_m * price / wage, p.N_T ** (1 - p.alpha_m))
    return min(int(p.Z_m * worth ** (1 / (1 - p.alpha_m))), p.N_T)


def simulate(p: Parameters, pictured: Collection[int] = ()) -> History:
    random = np.random.default_rng(p.seed)
    # A stream of its own, so that one seed brings the same good times whatever the parameters.
    luck = random.spawn(1)[0].random(p.steps).tolist()
    workers = _first_workers(p, random)
    counts = np.empty((p.steps + 1, *workers.counts.shape))
    prices = np.empty((p.steps + 1, 3))
    earnings = np.empty((p.steps + 1, len(SECTORS), 2))
    pictures, clustering = {}, {}
    company = COMPANY_SHARES[:, None, :]
    informal_wage = 0.0
    for step in range(p.steps + 1):
        rural, _, _, employed = workers.counts.sum(axis=1).tolist()
        wage, price = modern_wage(employed, p), modern_price(rural, employed, p)
        counts[step], prices[step] = workers.counts, (informal_wage, wage, price)
        earnings[step] = _earnings(counts[step], informal_wage, wage, p)
        if step in pictured:
            pictures[step], clustering[step] = workers.picture(), workers.clustering()
        if step == p.steps:
            break
        chances = sector_chances(earnings[step, :, :, None], company, p.kappa1, p.kappa2, p.phi)
        if p.order == "move_first":
            workers.revise(chances, p.Act)
        workers.staff(jobs_wanted(price, wage, p), p.eta)
        if p.order == "hire_first":
            workers.revise(chances, p.Act)
        informal_wage = p.tau * informal_wage + (1 - p.tau) * wage * luck[step]  # eq. 7
    return History(_series(counts, prices, earnings, p), pictures, clustering)


def _first_workers(p: Parameters, random: np.random.Generator) -> Workers:
    preferred, modern, employed = random.random((3, isqrt(p.N_T), isqrt(p.N_T)))
    state = np.where(modern < p.PrMn, np.where(employed < p.PrEmp, EMPLOYED, UNEMPLOYED), RURAL)
    return Workers(state, np.where(preferred < p.PrEd, PREFERRED, OTHER), random)


def _earnings(counts: Floats, informal_wage: float, wage: float, p: Parameters) -> Floats:
    modern = counts[EMPLOYED] + counts[UNEMPLOYED]
    chance = job_chance(counts[EMPLOYED], modern, counts[INFORMAL], p.eta)
    return expected_earnings(p.A_r, informal_wage, wage, chance, p.eta)


def _series(counts: Floats, prices: Floats, earnings: Floats, p: Parameters) -> pd.DataFrame:
    rural, informal, unemployed, employed = counts.sum(axis=2).T
    urban = p.N_T - rural
    inclination = sector_chances(earnings.transpose(1, 2, 0), 0.0, p.kappa1, 0.0, p.phi)
    columns = {
        "urban_share": urban / p.N_T,
        "informal_share_of_urban": ratio(informal, urban),
        "unemployment": ratio(unemployed, urban),
        "rural_share": rural / p.N_T,
        "informal_share": informal / p.N_T,
        "modern_share": (unemployed + employed) / p.N_T,
        "employed_share": employed / p.N_T,
        "unemployed_share": unemployed / p.N_T,
        **dict(zip(("informal_wage", "modern_wage", "price"), prices.T, strict=True)),
        **{
            f"{name}_inclination_{sector}": inclination[position, kind]
            for kind, name in ((PREFERRED, "preferred"), (OTHER, "other"))
            for position, sector in enumerate(SECTORS)
        },
    }
    return pd.DataFrame(columns).rename_axis("step")
