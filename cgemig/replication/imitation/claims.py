"""Espindola, Silveira and Penna: the analytic model, then the lattice through time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cgemig.agents.lattice import imitation
from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Claim, Replication
from cgemig.replication.figures import falls, listed, rises, spread
from cgemig.replication.imitation import maps
from cgemig.replication.judging import judged
from cgemig.two_sector import harris_todaro
from cgemig.two_sector.long_run import equilibrium

MINIMUM_WAGES = (0.8, 0.9, 1.0, 1.1, 1.2, 1.3)
GAMMAS = (0.0, 1.0, 2.0, 4.0, 8.0)
STARTS = (0.2, 0.3, 0.8, 0.9)
SHOWN = {"urban_share": "urban share", "unemployment": "unemployment"}


def replicate(quick: bool) -> Replication:
    by_wage, by_gamma = _solved("w_m", MINIMUM_WAGES), _solved("gamma", GAMMAS)
    runs = {s: imitation.simulate(imitation.Parameters(initial_urban_share=s)) for s in STARTS}
    paths = pd.concat({start: run.series for start, run in runs.items()}, axis=1).swaplevel(axis=1)

    def through_time(title: str, figure: str) -> Chart:
        return Chart.of(title, paths[figure].add_prefix("from "), "step", figure.replace("_", " "))

    return Replication(
        "imitation",
        "Espindola, Silveira and Penna, A Harris-Todaro agent-based model to rural-urban migration",
        (*_analytic(by_wage, by_gamma), *_through_time(paths), *maps.claims()),
        (
            Chart.of(
                "Fig. 1: the equilibrium by minimum wage",
                by_wage[list(SHOWN)].rename(columns=SHOWN),
                "minimum wage",
                "share",
            ),
            Chart.of(
                "Fig. 2: the equilibrium by the elasticity of the farm price",
                by_gamma[list(SHOWN)].rename(columns=SHOWN),
                "elasticity of the farm price to scarcity",
                "share",
            ),
            through_time("Fig. 3: the urban share", "urban_share"),
            through_time("Fig. 4: unemployment", "unemployment"),
            through_time("Fig. 5: the gap in expected wages", "wage_gap"),
            *(() if quick else maps.charts()),
        ),
        (
            "The paper gives no activity; a = 0.1 is fitted so that runs settle within 100 steps. "
            "Assumed: a labour force of 1, a torus, 4 neighbours, and jobs drawn afresh each step.",
            "Figs 3-5 are at L = 500, with means over steps 71-100. Figs 6-14 are at L = 100, with "
            "means over steps 301-600.",
            *(["The quick run has every row, but does not draw figs 6-14."] if quick else []),
        ),
    )


def _solved(key: str, values: tuple[float, ...], **fixed: float) -> pd.DataFrame:
    cases = [harris_todaro.Parameters.model_validate(fixed | {key: value}) for value in values]
    return pd.DataFrame([equilibrium(case).figures() for case in cases], index=values)


def _analytic(by_wage: pd.DataFrame, by_gamma: pd.DataFrame) -> Iterator[Claim]:
    moved = [_solved("w_m", (0.8, 1.3), gamma=gamma)["urban_share"] for gamma in (0, 2)]
    economy = harris_todaro.Parameters()
    towns = np.linspace(0.005, 0.995, 100)
    gaps = np.array([economy.market_at(town).wage_gap for town in towns])
    towards = np.sign(gaps) == np.sign(equilibrium(economy).urban - towns)
    yield judged(
        "Fig. 1",
        "The urban share at w_m = 0.8, 0.9, ..., 1.3",
        "does not depend on w_m",
        by_wage["urban_share"],
        "1e-4",
        spread(by_wage["urban_share"]) < 1e-4,
        decimals=4,
    )
    yield judged(
        "Fig. 1",
        "Unemployment at the same wages",
        "rises with w_m, on an axis to 0.9",
        by_wage["unemployment"],
        "rising, and below 0.9",
        rises([*by_wage["unemployment"], 0.9]),
        decimals=4,
    )
    yield judged(
        "II.C",
        "The urban share at w_m = 0.8 and 1.3: at gamma = 0, then at gamma = 2",
        "its independence of w_m follows from Cobb-Douglas technology",
        "; ".join(listed(shares, 4) for shares in moved),
        "1e-4",
        max(map(spread, moved)) < 1e-4,
        remark="It holds only at gamma = 1.",
    )
    yield judged(
        "Fig. 2",
        "The equilibrium at gamma = 0, 1, 2, 4, 8",
        "gamma lowers the urban share slightly, and alters unemployment slightly",
        f"share {listed(by_gamma['urban_share'], 4)}; "
        f"unemployment {listed(by_gamma['unemployment'], 4)}",
        "falling; each moves by under 0.1",
        falls(by_gamma["urban_share"]) and all(spread(by_gamma[name]) < 0.1 for name in SHOWN),
        remark="At w_m = 1.3 the share rises with gamma instead.",
    )
    yield judged(
        "Eq. 17",
        "Of 100 sizes of town, those at which the wage gap points to the equilibrium",
        "all: it is globally stable",
        str(towards.sum()),
        "sign",
        towards.all(),
    )


def _through_time(paths: pd.DataFrame) -> Iterator[Claim]:
    share, idle, gap = paths["urban_share"], paths["unemployment"], paths["wage_gap"]
    tail = paths.loc[71:]
    settled = tail.mean()
    arrival = (share - 0.71).abs().le(0.02).idxmax()
    swing = tail["urban_share"][0.2]
    leaving = settled["to_country"][0.2]
    low_start = np.array(STARTS) < 0.5
    yield judged(
        "Fig. 3",
        "From urban shares of 0.2, 0.3, 0.8, 0.9: the share reached, and the steps to come "
        "within 0.02 of 0.71",
        "all reach one share",
        f"share {listed(settled['urban_share'])}; steps {listed(arrival, 0)}",
        "0.005",
        spread(settled["urban_share"]) < 0.005,
        basis="fitted",
        remark="The share is predicted. The speed is fitted, through a.",
    )
    yield judged(
        "Fig. 3, IV",
        "The range of the settled share, and the per cent of workers who leave town in a step",
        "small fluctuations, and reverse migration",
        f"range {listed([swing.min(), swing.max()])}; leaving {100 * leaving:.1f}",
        "a range below 0.1; some leave",
        0 < spread(swing) < 0.1 and bool(leaving > 0),
    )
    yield judged(
        "Fig. 4",
        "Unemployment from the four starts",
        "rises from 0 after low starts and falls after high ones, on an axis to 0.3",
        f"at first {listed(idle.loc[0])}; at last {listed(settled['unemployment'])}",
        "direction; within the axis",
        bool(((settled["unemployment"] > idle.loc[0]) == low_start).all())
        and bool(idle.to_numpy().max() < 0.3),
    )
    yield judged(
        "Fig. 5, IV",
        "The gap in expected wages from the four starts",
        "has the sign of the net flow, then settles (eq. 15), on an axis from -2 to 1.5",
        f"at first {listed(gap.loc[0])}; at last {listed(settled['wage_gap'])}",
        "sign; one final gap, to 0.015",
        bool((np.sign(gap.loc[0]) == np.sign(share.loc[1] - share.loc[0])).all())
        and spread(settled["wage_gap"]) < 0.015,
    )
