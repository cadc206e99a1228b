"""People move to a town whose firms pay a premium for effort, so that some cannot find work.

Reference: Silveira, Espindola and Penna, "An agent-based model to rural-urban migration
analysis", section 2, closed with Harris and Todaro's condition.
"""

from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from cgemig.core.errors import InputError, Place
from cgemig.core.exhibit import Chart, Exhibit, Mark
from cgemig.core.labels import per_cent
from cgemig.solver import Relation, SquareSystem
from cgemig.two_sector import wages
from cgemig.two_sector.calibration import calibrate
from cgemig.two_sector.long_run import LongRun, Unknowns, equilibrium
from cgemig.two_sector.long_run_exhibit import Town, long_run_exhibit
from cgemig.two_sector.markets import EfficiencyWageEconomy, Market, wage_label
from cgemig.two_sector.town_and_country import TownAndCountry


class Parameters(EfficiencyWageEconomy, LongRun):
    L: float = Field(
        default=500.0,
        gt=0,
        le=1e100,
        title="side of the lattice",
        description="the labour force is L x L, as on a lattice",
    )
    N: float | None = Field(
        default=None, gt=0, title="labour force", description="the labour force, in place of L"
    )

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.N is not None and "L" in self.model_fields_set:
            raise ValueError("L and N both give the labour force, and --sam gives N. Leave out L.")
        return self

    @property
    def labour_force(self) -> float:
        return self.N or self.L**2

    def add_town(self, system: SquareSystem, x: Unknowns) -> None:
        unemployment = system.variable("unemployment", start=self.unemployment)
        effort = system.variable("effort", start=self.effort)
        outside = wages.outside_wage(x.urban_wage(), unemployment(), self.b)

        @system.equation(determines=unemployment)
        def wage_setting() -> Relation:
            """Unemployment is such that no firm gains by paying more or less than the others."""
            return x.urban_wage() == wages.efficiency_wage(outside, self.eta)

        @system.equation(determines=effort)
        def effort_supply() -> Relation:
            """Effort grows with the premium over what a worker could get elsewhere."""
            return effort() == wages.effort(x.urban_wage(), outside, self.eta)

        @system.equation(determines=x.manufactures)
        def urban_production() -> Relation:
            """Urban output depends on jobs and on the effort put into them."""
            labour = effort() * x.jobs()
            return x.manufactures() == wages.output(self.urban_productivity, labour, self.alpha)

        @system.equation(determines=x.urban_wage)
        def urban_labour_market() -> Relation:
            """The wage is such that firms hire all but the unemployed."""
            return x.jobs() == (1 - unemployment()) * x.urban()

    def migrants_per_job(self, market: Market) -> float:
        return 0.0 if self.held_back else market.urban / market.jobs

    def policies(self) -> dict[str, Self]:
        neither = self.changed(subsidy=0.0, urban_limit=1.0)
        cases = {"neither": neither}
        if self.subsidy:
            cases["subsidy"] = neither.changed(subsidy=self.subsidy)
        if self.urban_limit < 1:
            cases["restriction"] = neither.changed(urban_limit=self.urban_limit)
        return cases | {"both": self} if len(cases) == 3 else cases


def run(parameters: Parameters, data: TownAndCountry | None = None) -> Exhibit:
    calibration = None
    if data is not None:
        if data.town.unemployment <= 0:
            raise InputError.at(
                Place(data.file, "Population"),
                "urban unemployment is zero, but efficiency wages need some: it is eta/b. Give "
                "each labour account its rate, or use `cgemig model harris-todaro`.",
            )
        b = wages.unemployment_weight(parameters.eta, data.town.unemployment)
        calibration = calibrate(parameters, data, b=b)
    economy = calibration.with_changes if calibration else parameters
    town = _town(economy, data.currency if data else "")
    title = "The efficiency-wage model"
    return long_run_exhibit("efficiency-wage", title, economy, town, calibration)


def _town(economy: Parameters, currency: str) -> Town:
    amount = wage_label("", currency).digits
    wage = equilibrium(economy).urban_wage
    outside = wages.outside_wage(wage, economy.unemployment, economy.b)
    premium = (
        f"To draw effort, urban firms set a wage of {amount(wage)}, which is "
        f"{per_cent(wage / outside - 1)} more than a worker reckons to get elsewhere. They gain "
        "nothing by cutting it to hire the unemployed."
    )
    constant = (
        "Unemployment is the elasticity of effort over workers' weight on unemployment, whatever "
        "else changes, and the optimum takes it as given. A subsidy or a limit moves people, not "
        "that rate."
    )
    line = (Mark(f"Efficiency wage: {amount(wage)}", y=wage, below=True, left=True),)
    return Town(premium, line, (constant,), (_effort_chart(economy, outside / wage),))


def _effort_chart(economy: Parameters, outside: float) -> Chart:
    """This is Solow's diagram, with the going wage as 1."""
    paid = outside + 4 * (1 - outside) * np.linspace(0, 1, 101) ** 2
    effort = wages.effort(paid, outside, economy.eta)
    curves = pd.DataFrame({"Effort": [np.nan, *effort]}, [0, *(100 * paid)])
    curves["The most effort for the money"] = economy.effort * curves.index / 100
    return Chart.of(
        "Effort at each wage that a firm might pay",
        curves,
        "The firm's wage (% of the going wage)",
        "effort",
        note="Effort is cheapest where a straight line from the origin touches the curve.",
        marks=(
            Mark("Efficiency wage", 100, economy.effort),
            Mark("Pay expected elsewhere", 100 * outside, below=True),
        ),
    )
