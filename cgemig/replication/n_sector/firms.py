"""Chapter 3 of Oehlinger's thesis: Axtell's team, and the formation of firms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.agents.firms.choice import Technology, best_effort
from cgemig.agents.firms.exhibit import LABELS, effort_chart, size_chart
from cgemig.agents.firms.model import History, Parameters, fit_power_law, simulate
from cgemig.agents.firms.team import team_equilibrium, working_alone
from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Claim
from cgemig.replication.judging import compared, judged

FOUR = [0.6, 0.7, 0.8, 0.9]
# Section 3.2: the members' theta after each entry or exit, with the published output, and the
# published efforts and utilities in the same order.
TEAMS = (
    ("Team of four", FOUR, 6.74, [0.15, 0.45, 0.68, 0.86], [1.28, 1.20, 1.21, 1.32]),
    (
        "First entry",
        [*FOUR, 0.75],
        8.41,
        [0.05, 0.39, 0.64, 0.84, 0.52],
        [1.34, 1.24, 1.23, 1.33, 1.23],
    ),
    (
        "Second entry",
        [*FOUR, 0.75, 0.75],
        10.09,
        [0, 0.33, 0.61, 0.83, 0.48, 0.48],
        [1.37, 1.28, 1.26, 1.34, 1.26, 1.26],
    ),
    (
        "Third entry",
        [*FOUR, 0.75, 0.75, 0.55],
        10.09,
        [0, 0.33, 0.61, 0.83, 0.48, 0.48, 0],
        [1.25, 1.15, 1.11, 1.17, 1.12, 1.12],
    ),
    (
        "First exit",
        [0.6, 0.7, 0.8, 0.75, 0.75, 0.55],
        7.52,
        [0.10, 0.42, 0.66, 0.55, 0.55, 0],
        [1.10, 0.99, 0.96, 0.97, 0.97, 1.13],
    ),
    (
        "Second exit",
        [0.6, 0.7, 0.75, 0.75, 0.55],
        5.80,
        [0.21, 0.49, 0.61, 0.61, 0.04],
        [0.99, 0.90, 0.88, 0.88, 1.07],
    ),
)
ROUNDING = 0.006  # the thesis gives two decimals


def firm_histories() -> list[History]:
    return [simulate(Parameters(seed=seed)) for seed in (1, 2, 3)]


def team_claims() -> Iterator[Claim]:
    technology = Technology()
    efforts = np.array([[best_effort(t, r, technology) for r in (0, 1, 2, 5)] for t in (0.5, 0.9)])
    yield judged(
        "Fig. 5",
        "Effort when the others' is 0, 1, 2, 5, at theta = 0.5 and then 0.9",
        "falls, and to zero sooner for a low theta",
        efforts,
        "order",
        (np.diff(efforts) <= 0).all() and efforts[0, -1] == 0 < efforts[1, -1],
    )
    for name, theta, output, effort, utility in TEAMS:
        team = team_equilibrium(theta, technology)
        ours = [team.output, *team.efforts, *team.utilities[: len(utility)]]
        what = f"{name}: output, efforts and utilities"
        yield compared("3.2", what, [output, *effort, *utility], ours, ROUNDING)
    alone = working_alone(FOUR, technology)
    yield compared("3.2", "Outputs alone", [1.14, 1.36, 1.58, 1.80], alone.incomes, ROUNDING)
    remark = "The thesis's own four outputs add up to 5.88."
    yield compared("3.2", "Their total", 6.07, alone.output, ROUNDING, remark=remark)


def formation_claims(histories: Sequence[History]) -> Iterator[Claim]:
    p = Parameters()
    tails = [history.series.iloc[-p.averaged_steps :] for history in histories]
    pooled = pd.concat(tails)

    sizes = np.array([tail["mean_size"].mean() for tail in tails])
    holds = (abs(sizes - 3.5) <= 0.5).all()
    what = "Mean firm size in three runs"
    yield judged("Figs 6, 7", what, "steady at 3 to 4", sizes, "that range", holds, 2, "fitted")

    peaks = np.array([tail["largest_size"].max() for tail in tails])
    holds = ((peaks >= 150) & (peaks <= 500)).all()
    what = "The largest firm at its peak"
    yield judged("Fig. 7", what, "200", peaks, "150 to 500", holds, 0, sign_only=True)

    level, swing = pooled["mean_income"].mean(), pooled["mean_income"].std()
    what = "Mean income, and its standard deviation over time"
    yield judged("3.3.2", what, "steady", [level, swing], "under a tenth", swing < level / 10)

    poorer = (pooled["largest_firm_income"] < pooled["mean_income"]).mean()
    what = "Share of periods with the largest firm's income below the mean"
    yield judged("3.3.2", what, "occasionally", poorer, "below 0.5", poorer < 0.5, 2)

    live = simulate(Parameters(totals="live")).series.iloc[-p.averaged_steps :]
    better, better_live = (
        (series["largest_firm_utility"] > series["mean_utility"]).mean()
        for series in (pooled, live)
    )
    what = "Share of periods with utility in the largest firm above the mean"
    remark = f"With totals = live it is {better_live:.2f}, but Fig. 9 is then missed."
    yield judged("Fig. 8", what, "mostly", better, "above 0.5", better > 0.5, 2, remark=remark)

    counts = np.sum([history.size_counts for history in histories], axis=0)
    law, whole = (fit_power_law(counts, largest) for largest in (p.largest_fitted, p.A))
    assert law and whole
    remark = f"Over sizes 2 to {p.largest_fitted}. Over all sizes from 2, mu is {whole.mu:.2f}."
    yield compared("Fig. 9", "The power law's mu", 1.28, law.mu, 0.1, 2, "fitted", remark)
    yield compared("Fig. 9", "Its R2", 0.99, law.r_squared, 0.01, 3, "fitted")


def firm_charts(history: History) -> Iterator[Chart]:
    series = history.series
    yield replace(effort_chart(Technology()), title="Fig. 5: effort against the others' effort")
    yield Chart.of(
        "Fig. 7: the largest firm", series["largest_size"].to_frame("largest"), "period", "members"
    )
    yield Chart.of(
        "Fig. 7, inset: mean firm size", series["mean_size"].to_frame("mean"), "period", "members"
    )
    utility = LABELS.frame(series[["largest_firm_utility", "mean_utility"]])
    yield Chart.of("Fig. 8: utility", utility, "period", "utility")
    law = fit_power_law(history.size_counts, Parameters().largest_fitted)
    yield replace(size_chart(history, law), title="Fig. 9: firms by size")
