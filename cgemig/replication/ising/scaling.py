"""Figures 6 and 7 and table 1 of the Ising paper: how the urban share depends on population."""

import pandas as pd

from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Found
from cgemig.replication.figures import falls, listed, near
from cgemig.replication.ising.runs import PULL, SIDES, TABLE_1, power_law, settled, settled_by
from cgemig.replication.judging import judged
from cgemig.two_sector import efficiency_wage
from cgemig.two_sector.long_run import equilibrium

LARGE = 50e6  # workers, in the paper's extrapolation


def findings(quick: bool) -> Found:
    shares = settled_by("L", SIDES)["urban_share"]
    fits = pd.DataFrame([power_law(beta) for beta in TABLE_1.index], index=TABLE_1.index)
    misses = (fits - TABLE_1).abs().max()
    phases = pd.DataFrame(
        {side: settled_by("J", (1, 10, 20, 40), L=side)["urban_share"] for side in (100, 200, 500)}
    )
    yield judged(
        "Fig. 6, eq. 21",
        "The urban share at L = 100, 200, ..., 500",
        "falls as a power of the population",
        shares,
        "direction",
        falls(shares),
        sign_only=True,
        remark="It is nearly a power law. It arises because the paper counts heads.",
    )
    yield judged(
        "Table 1",
        "A and theta at beta = 1.5, 2, 2.5, 3, 3.5",
        f"A {listed(TABLE_1['A'])}; theta {listed(TABLE_1['theta'])}",
        f"A {listed(fits['A'])}; theta {listed(fits['theta'], 4)}",
        "0.02; 0.002",
        misses["A"] <= 0.02 and misses["theta"] <= 0.002,
        basis="fitted",
        remark="The paper gives no sizes. Ours are L = 200 to 500.",
    )
    yield from _fifty_million(fits, quick)
    yield judged(
        "Fig. 7",
        "The urban share at J/k = 1, 10, 20, 40: for L = 100, then 200, then 500",
        "phases of constant share, over J/k and L",
        "; ".join(listed(phases[side], 2) for side in phases),
        "each share is within 0.03 of the highest or the lowest for its L",
        ((phases.max() - phases < 0.03) | (phases - phases.min() < 0.03)).all(axis=None),
        sign_only=True,
    )
    by_size = shares.set_axis([1 / side**2 for side in SIDES]).to_frame("urban share")
    yield Chart.of(
        "Fig. 6: the urban share by size",
        by_size,
        "one over the number of workers",
        "share",
        log_x=True,
        log_y=True,
    )
    yield Chart.of(
        "Fig. 7: the urban share by social pull and size",
        phases,
        PULL,
        "side of the lattice (L)",
        "heatmap",
    )


def _fifty_million(fits: pd.DataFrame, quick: bool) -> Found:
    ours, theirs = ((fit["A"] * LARGE ** -fit["theta"]).mean() for fit in (fits, TABLE_1))
    equal_wages = equilibrium(efficiency_wage.Parameters(N=LARGE)).urban_share
    published = f"0.61 (table 1 gives {theirs:.3f} on average)"
    yield judged(
        "After eq. 21",
        "The urban share of 50 million workers: extrapolated, and at equal expected wages",
        published,
        [ours, equal_wages],
        "0.01 of table 1's",
        near([ours], theirs, 0.01),
        basis="fitted",
        remark="The extrapolation overshoots the share at which expected wages are equal.",
    )
    if not quick:
        simulated = settled(L=round(LARGE**0.5))["urban_share"]
        yield judged(
            "After eq. 21",
            "The urban share of 50 million workers, each of them simulated",
            published,
            simulated,
            "0.01 of table 1's",
            near([simulated], theirs, 0.01),
            remark="The paper could only extrapolate to this size. Wages are lower there, so "
            "the neighbours weigh more.",
        )
