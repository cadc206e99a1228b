"""The economy follows a path towards the long-run equilibrium, which may be stable or not.

Harris and Todaro ask only that the town grow while moving pays and shrink while it does not. Here

    d/dt log(urban / rural) = speed * (gain from moving) / (expected urban wage + rural wage)

which has no unit, and cannot empty a sector. The speed sets the time scale and nothing else.
"""

import math

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.special import expit, logit

from cgemig.core.errors import NoSolution
from cgemig.core.labels import YES_OR_NO, Label
from cgemig.two_sector.long_run import LongRun
from cgemig.two_sector.markets import Market

NUDGE = 1e-5  # of log(urban / rural), to take a slope
LABELS = {
    "stable": Label("The equilibrium is stable", YES_OR_NO),
    "return_rate": Label("Rate at which a small disturbance shrinks", "per step"),
    "half_life": Label("Time in which it halves", "steps"),
}


def path(economy: LongRun) -> pd.DataFrame:
    """The path has the market at each step. A limit on the town holds from the start."""
    limit = logit(min(economy.most_in_town / economy.labour_force, 1.0))
    steps = np.arange(economy.steps + 1)
    solved = solve_ivp(
        lambda _, log_odds: [_drift(economy, min(log_odds[0], limit))],
        (0, economy.steps),
        [min(logit(economy.initial_urban_share), limit)],
        method="LSODA",
        t_eval=steps,
        rtol=1e-9,
        atol=1e-10,
    )
    if not solved.success:
        raise NoSolution(f"The path to the equilibrium could not be traced: {solved.message}")
    markets = [_market(economy, min(log_odds, limit)) for log_odds in solved.y[0]]
    return pd.DataFrame([market.figures() for market in markets]).rename_axis("step")


def stability(economy: LongRun, equilibrium: Market) -> dict[str, float]:
    """A small displacement shrinks at `return_rate` a step, so a positive rate means stability."""
    at = math.log(equilibrium.urban / equilibrium.rural)
    rate = (_drift(economy, at - NUDGE) - _drift(economy, at + NUDGE)) / (2 * NUDGE)
    if economy.held_back:  # people press against the limit, and fill any gap in a finite time
        return {"stable": 1.0, "return_rate": math.nan, "half_life": math.nan}
    half_life = math.log(2) / rate if rate > 0 else math.nan
    return {"stable": float(rate > 0), "return_rate": rate, "half_life": half_life}


def _market(economy: LongRun, log_odds: float) -> Market:
    urban, rural = (economy.labour_force * float(expit(side)) for side in (log_odds, -log_odds))
    return economy.market(urban, rural, economy.subsidy)


def _drift(economy: LongRun, log_odds: float) -> float:
    market = _market(economy, log_odds)
    return economy.speed * economy.pull(market) / (market.expected_wage + market.rural_wage)
