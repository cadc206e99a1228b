"""Oehlinger's thesis: its figures beside ours."""

from math import prod

from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Claim, Replication
from cgemig.replication.judging import judged
from cgemig.replication.n_sector import firms, harris_todaro, runs

REFERENCE = "Oehlinger (2008), An n-Sector Migration Simulation, Vienna University of Technology"
SEEDS, QUICK_SEEDS = 20, 3
# Footnote 24: variables, sectors, agents, strategies, periods and runs.
DIMENSIONS = (6, 4, 210, 4, 2000, 30)
NOTES = (
    "Three numbers are in the order EU-15, CEEC, Turkey. The thesis gives no costs and no "
    "activation: the costs are fitted to Fig. 15's first two dates, and activation to Fig. 17.",
    "For Axtell's firms, the number drawn each period, the use of last period's totals and the "
    "range of the power law are fitted to the mean size and to mu.",
    "Chapter 1, Figs 1, 2, 10 and 11 and Table 2 quote data, and have nothing to match.",
)


def replicate(quick: bool) -> Replication:
    seeds = QUICK_SEEDS if quick else SEEDS
    histories = firms.firm_histories()
    values = prod(DIMENSIONS)
    found: list[Claim | Chart] = [
        *harris_todaro.claims(),
        *harris_todaro.charts(),
        *firms.team_claims(),
        *firms.formation_claims(histories),
        *firms.firm_charts(histories[0]),
        *runs.with_costs(seeds),
        *runs.with_friends(seeds),
        *runs.with_strategies(seeds),
        *runs.with_forecasts(seeds),
        judged(
            "Footnote 24", "Values to follow", "over a billion", values, "exact", values > 1e9, 0
        ),
    ]
    notes = (*NOTES, f"Chapter 6's figures are means of {seeds} seeds.")
    return Replication.of("n_sector", REFERENCE, found, notes)
