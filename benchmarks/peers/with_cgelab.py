"""The common economy in cgelab.

Its regional model gives each region its own commodities, and cannot fix capital by activity. So
this is its national model, with an activity for each sector and region. There each activity has a
fixed share of its markets, so a region cannot grow apart from the others, and with regional labour
it finds no solution for the first year. So labour is national.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import cgelab
import pandas as pd

from benchmarks.peers.problem import ELASTICITIES, Answer, Problem, Year, measured, next_start

CLOSURE = cgelab.Closure(investment="fixed_real", foreign_saving_unit="foreign_currency")


def build(problem: Problem) -> Any:
    earnings = problem.sam[list(problem.labour)].sum()
    table = problem.sam.rename(index=problem.labour, columns=problem.labour)
    table = table.groupby(level=0).sum().T.groupby(level=0).sum().T
    taxes = ["dtax", "stax"]  # it reads these as payments straight to government
    table.loc["gov"] += table.loc[taxes].sum()
    spec = cgelab.ModelSpec(
        activities=problem.activities,
        commodities=problem.commodities,
        households=problem.households,
        factors=(*dict.fromkeys(problem.labour.values()), "fcap"),
        investment="s-i",
        tariff_account="mtax",
        margins=False,
        sigma_va=ELASTICITIES["value_added"],
        sigma_armington=ELASTICITIES["armington"],
        export_rule="cet",
        sigma_cet=ELASTICITIES["cet"],
        factor_mobility={"fcap": 0.0},
    )
    sam = cgelab.SAM.from_square(table.drop(index=taxes, columns=taxes))
    return (
        cgelab.calibrate(sam, spec, factor_pools={"fcap": "activities"}),
        problem.labour,
        earnings,
    )


def solve(built: Any, years: Sequence[Year]) -> Iterator[Answer]:
    economy, skill_of, earnings = built
    past, skills = [], economy.factors[:-1]
    pools = economy.mobility[economy.factor("fcap")]
    for year in years:
        capital = pools.endowment0 * year.capital[pools.pools].to_numpy()
        labour = (earnings * year.labour).groupby(skill_of).sum()
        scenario = cgelab.Scenario(
            factor_supply=[*labour[skills], capital.sum()],
            pool_supply={"fcap": capital},
            world_price=year.world_import_price[economy.coms].to_numpy(),
            tariff=year.tariff[economy.coms].to_numpy(),
        )
        found = cgelab.solve_period(economy, CLOSURE, scenario, warm_start=next_start(past))
        past.append(found.z.round(12))  # its finite differences fail at a value of 1e-17
        rate = found.exchange_rate
        wages = pd.Series(found.factor_prices[:-1] / rate, skills)
        yield {
            "output": pd.Series(found.X / economy.X0, economy.acts),
            "price": pd.Series(found.pq / (1 + economy.ptax) / rate, economy.coms),
            "wage": pd.Series(skill_of).map(wages),
        }


def figures(file: str) -> dict[str, Any]:
    return measured(file, build, solve)
