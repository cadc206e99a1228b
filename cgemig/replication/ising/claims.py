"""Silveira, Espindola and Penna: the transition, the threshold in J/k, and the role of chance."""

import pandas as pd

from cgemig.agents.lattice import ising
from cgemig.agents.lattice.clusters import cluster_figures
from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Found, Replication
from cgemig.replication.figures import falls, listed, near, rises, spread
from cgemig.replication.ising import scaling
from cgemig.replication.ising.runs import PULL, path, settled, settled_by, transition_steps
from cgemig.replication.judging import judged

REFERENCE = "Silveira, Espindola and Penna, An agent-based model to rural-urban migration analysis"
WINDOW = 80  # the side of the corner drawn for fig. 3


def replicate(quick: bool) -> Replication:
    found = (
        *_transition(),
        *_clusters(),
        *_threshold(quick),
        *scaling.findings(quick),
        *_heterogeneity(),
        *_activity(),
    )
    notes = [
        "The paper publishes only the initial urban share and the betas of table 1. Fitted: alpha, "
        "phi, gamma, A_m, A_a, and 125 steps at a = 0.1. The fit is not unique, so no level is an "
        "independent test. Figures are means over the last 20 steps.",
        "Two errata are put right: eq. 13 needs the exponent phi - 1, and eq. 20 is the chance of "
        "staying.",
    ]
    if quick:
        notes.append("The quick run leaves out the rows of 1,000 steps and of 50 million workers.")
    return Replication.of("ising", REFERENCE, found, notes)


def _transition() -> Found:
    both, wages_alone = settled()["urban_share"], settled(J=0)["urban_share"]
    swing, calm = path(J=0)["urban_share"].iloc[-20:], settled(J=0, a=0.02)["urban_share"]
    dying = [settled(k=0)["urban_share"], settled(k=0, steps=500)["urban_share"]]
    delays, income = transition_steps("J", (0, 1, 4, 8)), path()["income_per_head"]
    yield judged(
        "Fig. 1",
        "The urban share with J > 0 and k > 0",
        "grows steadily to an equilibrium, of about 0.70",
        both,
        "0.015",
        near([both], 0.70, 0.015) and rises(path()["urban_share"].iloc[:10]),
        basis="fitted",
    )
    yield judged(
        "Fig. 1",
        "The urban share with J = 0: its mean, its range, and its mean at a = 0.02",
        "converges, to a lower share",
        f"{wages_alone:.3f}; {listed([swing.min(), swing.max()])}; {calm:.3f}",
        "lower by more than 0.003",
        rises([wages_alone, both], by=0.003),
    )
    yield judged(
        "Fig. 1, section 5",
        "Steps to an urban share of 0.65 at J = 0, 1, 4, 8",
        "J > 0 delays the transition",
        delays,
        "direction",
        delays.is_monotonic_increasing and spread(delays) > 0,
        decimals=0,
        sign_only=True,
        remark="No delay is visible at J = 1.",
    )
    yield judged(
        "Fig. 1",
        "The urban share with k = 0, after 125 and 500 steps",
        "the town dies out",
        dying,
        "below 0.005",
        near(dying, 0, 0.005),
        decimals=4,
        remark="Noise keeps it above 0.",
    )
    yield judged(
        "Fig. 2",
        "Income per head at the start and at the end",
        "rises as the rural share falls",
        income.iloc[[0, -1]],
        "direction",
        rises(income.iloc[[0, -1]]),
        decimals=2,
        sign_only=True,
    )
    runs = {"wages and neighbours": path(), "wages alone": path(J=0), "neighbours alone": path(k=0)}
    shares = pd.DataFrame({name: run["urban_share"] for name, run in runs.items()})
    rural = (1 - path()["urban_share"]).set_axis(income).to_frame("rural share")
    yield Chart.of("Fig. 1: the urban share", shares, "step", "urban share")
    yield Chart.of(
        "Fig. 2: the rural share and income", rural, "income per head", "share", "scatter"
    )


def _clusters() -> Found:
    parameters = ising.Parameters()
    history = ising.simulate(parameters)
    lattices = {"at the start": history.first, "at the end": history.last}
    found = pd.DataFrame([cluster_figures(parameters, urban) for urban in lattices.values()])
    urban, rural = found["largest_urban_cluster"], found["largest_rural_cluster"]
    yield judged(
        "Fig. 3",
        "At the start and at the end: like neighbours, and the largest cluster's share of each "
        "sector",
        "a random start ends as one urban cluster around several rural ones",
        f"like {listed(found['like_neighbours'])}; urban {listed(urban)}; rural {listed(rural)}",
        "the largest holds over 90% of the town, and under 10% of the country",
        urban.iloc[-1] > 0.9 and rural.iloc[-1] < 0.1,
    )
    for when, sites in lattices.items():
        title = f"Fig. 3: a corner of the lattice {when} (1 is urban)"
        yield Chart.of(title, pd.DataFrame(sites[:WINDOW, :WINDOW]), "", "", "heatmap")


def _threshold(quick: bool) -> Found:
    by_pull = settled_by("J", (1, 3, 5, 7, 9, 10, 11, 12, 14, 20, 40))
    by_pull["m"] = 2 * by_pull["urban_share"] - 1
    below, around = by_pull.loc[:9], by_pull.loc[10:14, "urban_share"]
    threshold = by_pull.index[by_pull["wage_ratio"] < 1.05].max()
    beyond = settled_by("seed", range(1, 11), J=20).mean()
    m = 2 * beyond["urban_share"] - 1
    yield judged(
        "Fig. 4",
        "The urban share at J/k = 1, 3, 5, 7, 9",
        "0.70 (m = 0.4) below the threshold",
        below["urban_share"],
        "0.015",
        near(below["urban_share"], 0.70, 0.015),
        basis="fitted",
    )
    yield judged(
        "Fig. 5",
        "The ratio of expected wages at the same values",
        "1.0, which is Harris and Todaro's condition",
        below["wage_ratio"],
        "0.02",
        near(below["wage_ratio"], 1.0, 0.02),
    )
    yield judged(
        "Figs 4, 5",
        "The last J/k at which wages equalise, and the urban share at J/k = 10, 11, 12, 14",
        "a threshold at 9",
        f"threshold {threshold}; share {listed(around)}",
        "1",
        near([threshold], 9, 1),
        basis="fitted",
    )
    yield judged(
        "Figs 4, 5",
        "Beyond the threshold: the mean of 10 seeds at J/k = 20",
        "m = -0.29 and a wage ratio of 2.8",
        f"share {beyond['urban_share']:.3f}; m {m:.3f}; ratio {beyond['wage_ratio']:.2f}",
        "0.02; 0.1",
        near([m], -0.29, 0.02) and near([beyond["wage_ratio"]], 2.8, 0.1),
        basis="fitted",
    )
    if not quick:
        later = settled_by("J", (12, 20), steps=1000)
        yield judged(
            "Figs 4, 5",
            "The same state after 1,000 steps, at J/k = 12 and 20",
            "it is an equilibrium, with an urban share of 0.355",
            f"share {listed(later['urban_share'])}; ratio {listed(later['wage_ratio'], 2)}",
            "0.03",
            near(later["urban_share"], 0.355, 0.03),
            remark="It is a transient.",
        )
    yield Chart.of(
        "Fig. 4: magnetisation",
        by_pull["m"].to_frame("magnetisation"),
        PULL,
        "urban less rural share",
    )
    yield Chart.of(
        "Fig. 5: the ratio of expected wages",
        by_pull["wage_ratio"].to_frame("ratio"),
        PULL,
        "ratio",
    )


def _heterogeneity() -> Found:
    by_beta = settled_by("beta", (0, 0.01, 0.1, 0.5, 1, 2, 5, 10))
    share, ratio = by_beta["urban_share"], by_beta["wage_ratio"].iloc[0]
    yield judged(
        "Fig. 8",
        "The urban share at beta = 0, 0.01, 0.1, 0.5, and the wage ratio at 0",
        "the share tends to 0.5 as beta falls, although the town pays more",
        f"share {listed(share.loc[:0.5])}; ratio {ratio:.2f}",
        "0.005",
        near(share.iloc[:1], 0.5, 0.005) and rises(share.loc[:0.5]) and bool(ratio > 1),
    )
    yield judged(
        "Fig. 8, section 5",
        "The urban share at beta = 1, 2, 5, 10",
        "flat, and at least 0.6",
        share.loc[1:],
        "0.005",
        spread(share.loc[1:]) < 0.005 and bool(share.loc[1:].min() >= 0.6),
        basis="fitted",
        remark="The flatness is predicted. The level is fitted.",
    )
    yield Chart.of(
        "Fig. 8: the urban share by how alike workers are",
        share.to_frame("urban share"),
        "how alike workers are (beta)",
        "share",
    )


def _activity() -> Found:
    steps = transition_steps("a", (0.01, 0.02, 0.05, 0.1, 0.2))
    reviews = steps * steps.index
    yield judged(
        "Fig. 9",
        "Steps to an urban share of 0.65 at a = 0.01, 0.02, 0.05, 0.1, 0.2",
        "in proportion to 1/a",
        steps,
        "a times the steps is constant, to 10%",
        falls(steps) and near(reviews, reviews.mean(), 0.1 * reviews.mean()),
        decimals=0,
        remark="Above a = 0.2, moves made at the same time overshoot.",
    )
    title = "Fig. 9: the time to equilibrium"
    yield Chart.of(
        title,
        steps.to_frame("steps"),
        "chance of a review in a step (a)",
        "steps",
        log_x=True,
        log_y=True,
    )
