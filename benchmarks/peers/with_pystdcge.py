"""The common economy in pystdcge."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from pystdcge import cge
from pystdcge.sam import SAM

from benchmarks.peers.problem import ELASTICITIES, Answer, Problem, Year, measured, next_start


class WithoutHomeConsumption(SAM):
    def move_home_consumption_to_market(self) -> SAM:
        """There is none to move, and looking for it needs a commodity named for each activity."""
        return self


def build(problem: Problem) -> cge.CGE:
    cge.FACTORS = (*problem.labour, "fcap")  # its own list is that of the Philippines
    accounts = [*problem.sam, "trc", "dstk", "ent"]
    table = problem.sam.reindex(index=accounts, columns=accounts, fill_value=0.0)
    # It needs these accounts, and an income for the enterprise, which just passes it on.
    table["ent"], table["fcap"] = table["fcap"], 0.0
    table.loc["ent", "fcap"] = table["ent"].sum()
    names = {"sigma_va": "value_added", "sigma_q": "armington", "omega_t": "cet"}
    elasticities = {theirs: ELASTICITIES[ours] for theirs, ours in names.items()}
    return cge.CGE(WithoutHomeConsumption(table), elasticities, "investment", capital="fixed")


def solve(model: cge.CGE, years: Sequence[Year]) -> Iterator[Answer]:
    past = []
    for year in years:
        shocks = {
            "qfs_scale": year.labour.to_dict(),
            "kscale": year.capital.to_dict(),
            "pwm_scale": year.world_import_price.to_dict(),
            "tm_scale": (year.tariff / years[0].tariff).dropna().to_dict(),
        }
        found = model.solve(shocks, x_start=next_start(past))
        if not found.ok:
            raise RuntimeError(f"pystdcge found no solution: {found.message}")
        past.append(found.x)
        yield {
            "output": pd.Series(found["QA"] / model.QA0, model.A),
            "price": pd.Series(found["PQ"] / found["EXR"], model.C),
            "wage": pd.Series(found["WF"] / found["EXR"], model.F).drop("fcap"),
        }


def figures(file: str) -> dict[str, Any]:
    return measured(file, build, solve)
