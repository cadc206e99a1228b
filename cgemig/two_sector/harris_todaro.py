"""In Harris and Todaro's model, people move until the expected urban wage equals the rural wage.

A minimum wage above the market's limits urban jobs, and unemployment closes the gap.

References: Espindola, Silveira and Penna, "A Harris-Todaro agent-based model to rural-urban
migration", section II; for the policies, Oehlinger, "An n-sector migration simulation", chapter 2.
"""

import math
from typing import Literal, Self

from pydantic import Field

from cgemig.core.exhibit import Exhibit, Mark
from cgemig.core.labels import per_cent
from cgemig.solver import Relation, SquareSystem
from cgemig.two_sector.calibration import calibrate
from cgemig.two_sector.long_run import LongRun, Unknowns, equilibrium
from cgemig.two_sector.long_run_exhibit import Town, long_run_exhibit
from cgemig.two_sector.markets import Market, MinimumWageEconomy, wage_label
from cgemig.two_sector.town_and_country import TownAndCountry


class Parameters(LongRun, MinimumWageEconomy):
    N: float = Field(default=1.0, gt=0, description="the labour force")
    restriction: Literal["off", "on"] = Field(
        default="off", description="whether only those with a job may live in town"
    )

    @property
    def labour_force(self) -> float:
        return self.N

    @property
    def jobs_at_minimum_wage(self) -> float:
        return self.town(self.N, self.subsidy)[0]

    @property
    def most_in_town(self) -> float:
        allowed = self.jobs_at_minimum_wage if self.restriction == "on" else math.inf
        return min(allowed, super().most_in_town)

    @property
    def minimum_wage_binds(self) -> bool:
        """The floor binds if the town fills the jobs on offer at it, and still draws people."""
        jobs = self.jobs_at_minimum_wage
        return jobs <= self.most_in_town and self.would_outgrow(jobs)

    def add_town(self, system: SquareSystem, x: Unknowns) -> None:
        @system.equation(determines=x.manufactures)
        def urban_production() -> Relation:
            """Urban output rises less than in proportion to jobs."""
            return x.manufactures() == self.urban_output(x.jobs())

        @system.equation(determines=x.urban_wage)
        def wage_setting() -> Relation:
            """The wage sits at its floor, or else at the level that employs everyone."""
            return x.urban_wage() == self.w_m if self.minimum_wage_binds else x.jobs() == x.urban()

    def migrants_per_job(self, market: Market) -> float:
        """This is the slope of the equilibrium, w_m jobs / urban = rural wage + a constant."""
        if self.held_back and self.most_in_town == self.urban_limit * self.N:
            return 0.0
        if not market.unemployment:
            return 1.0
        expected, rural = market.expected_wage, market.rural_wage
        # A job raises the chance of work, but also the farm price, and with it the rural wage.
        draw = (expected - rural * self.gamma * self.alpha) / market.jobs
        # A migrant lowers that chance, and raises the wage of those left on the land.
        scarcity = 1 - self.phi + self.phi * self.gamma
        return draw / (expected / market.urban + rural * scarcity / market.rural)

    def undistorted(self) -> Self:
        return super().undistorted().changed(w_m=0.0, restriction="off")

    def policies(self) -> dict[str, Self]:
        """Where no subsidy is set, the one compared restores the jobs that the floor destroys."""
        neither = self.changed(subsidy=0.0, restriction="off", urban_limit=1.0)
        flexible = neither.changed(w_m=0.0)
        market_wage = equilibrium(flexible).urban_wage
        subsidy = self.subsidy or 1 - market_wage / max(self.w_m, market_wage)
        limit = {"urban_limit": self.urban_limit, "restriction": self.restriction}
        if self.urban_limit == 1:
            limit["restriction"] = "on"
        return {
            "neither": neither,
            "subsidy": neither.changed(subsidy=subsidy),
            "restriction": neither.changed(**limit),
            "both": neither.changed(subsidy=subsidy, **limit),
            "no minimum wage": flexible,
        }


def run(parameters: Parameters, data: TownAndCountry | None = None) -> Exhibit:
    calibration = calibrate(parameters, data, w_m=data.town.wage) if data else None
    economy = calibration.with_changes if calibration else parameters
    town = _town(economy, data.currency if data else "")
    title = "The Harris-Todaro model"
    return long_run_exhibit("harris-todaro", title, economy, town, calibration)


def _town(economy: Parameters, currency: str) -> Town:
    amount = wage_label("", currency).digits
    market, floor = equilibrium(economy), amount(economy.w_m)
    line = (Mark(f"Minimum wage: {floor}", y=economy.w_m, below=True, left=True),)
    if economy.minimum_wage_binds:
        hired = per_cent(market.jobs / economy.N)
        return Town(
            f"The minimum wage of {floor} binds: urban firms hire {hired} of all workers.", line
        )
    slack = "The minimum wage does not bind, so the town has full employment."
    paid = f"The urban wage is {amount(market.urban_wage)}"
    if not economy.w_m:
        return Town(f"There is no minimum wage. {paid}.", ())
    return Town(f"{slack} {paid}, against a minimum of {floor}.", line, (slack,))
