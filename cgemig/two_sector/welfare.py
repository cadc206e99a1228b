"""Policies in the two-sector models are judged by welfare."""

import pandas as pd
from scipy.special import boxcox, inv_boxcox

from cgemig.core.labels import Label
from cgemig.two_sector.long_run import LongRun, equilibrium
from cgemig.two_sector.markets import Market

COMPARED = (
    "urban_share",
    "unemployment",
    "urban_jobs",
    "subsidy_rate",
    "subsidy_cost",
    "welfare",
    "welfare_loss",
)
POLICIES = {
    "policy": Label("Policy"),
    "neither": Label("No subsidy and no limit on the town"),
    "subsidy": Label("A wage subsidy"),
    "restriction": Label("A limit on the town"),
    "both": Label("A subsidy and a limit"),
    "no minimum wage": Label("No minimum wage"),
    "as set, with no cost of moving": Label("As set, with no cost of moving"),
    "optimum": Label("The optimum"),
}


def welfare(economy: LongRun, market: Market) -> float:
    """Welfare is utility per head, for the demand that gives the price p = rho (Y_m/Y_a)^gamma.

    That is a CES mean of the two outputs, with weights 1 and rho and exponent 1 - gamma. At
    rho = gamma = 1 it is the square root of their product. The Box-Cox form holds at gamma = 1.
    """
    (weight, minor), (_, major) = sorted(
        [(1.0, market.manufactures), (economy.rho, market.farm_output)]
    )
    exponent = 1 - economy.gamma
    mean = inv_boxcox(weight / (1 + economy.rho) * boxcox(minor / major, exponent), exponent)
    return float(major * mean / economy.labour_force)


def outcome(economy: LongRun) -> dict[str, float]:
    """The equilibrium's figures come with the subsidy's cost and the loss against the optimum."""
    market = equilibrium(economy)
    reached, best = welfare(economy, market), welfare(economy, equilibrium(economy.undistorted()))
    figures = market.figures()
    subsidy_cost = economy.subsidy * market.urban_wage * market.jobs
    return {
        **figures,
        "subsidy_rate": economy.subsidy,
        "subsidy_cost": subsidy_cost,
        "subsidy_share_of_income": subsidy_cost / economy.labour_force / figures["income_per_head"],
        "welfare": reached,
        "optimal_welfare": best,
        "welfare_loss": max(0.0, 1 - reached / best),
        "migrants_per_job": economy.migrants_per_job(market),
    }


def outcome_labels(currency: str) -> dict[str, Label]:
    return {
        "subsidy_rate": Label("Subsidy", "% of urban wages"),
        "subsidy_cost": Label("Cost of the subsidy", currency or "urban goods"),
        "subsidy_share_of_income": Label("The subsidy's share of income", "% of national income"),
        "welfare": Label("Welfare", "utility per worker"),
        "optimal_welfare": Label("Welfare at the optimum", "utility per worker"),
        "welfare_loss": Label("Welfare lost", "% of the optimum", leads=True),
        "migrants_per_job": Label("Migrants drawn by a new urban job", "workers per job"),
    }


def compare_policies(economy: LongRun) -> pd.DataFrame:
    cases = economy.policies()
    if economy.cost:
        cases["as set, with no cost of moving"] = economy.changed(cost=0.0)
    cases["optimum"] = economy.undistorted()
    outcomes = pd.DataFrame([outcome(case) for case in cases.values()], index=list(cases))
    return outcomes[list(COMPARED)].rename_axis("policy")
