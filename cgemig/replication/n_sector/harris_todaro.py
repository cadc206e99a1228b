"""The small models of Oehlinger's thesis: Harris-Todaro policies, Sjaastad and Bruecker.

The thesis gives no parameters for them. The Harris-Todaro rows take those of the imitation paper.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.core.exhibit import Chart
from cgemig.replication.claims import Claim
from cgemig.replication.figures import listed
from cgemig.replication.judging import judged
from cgemig.two_sector import bruecker, sjaastad
from cgemig.two_sector.harris_todaro import Parameters
from cgemig.two_sector.long_run import equilibrium
from cgemig.two_sector.welfare import compare_policies, outcome


def claims() -> tuple[Claim, ...]:
    return (*_policy_claims(), _constant_gap(), *_migrant_stock_claims())


def charts() -> tuple[Chart, ...]:
    floors = np.linspace(0.78, 1.3, 12)
    markets = [equilibrium(Parameters(w_m=floor, gamma=0.5)) for floor in floors]
    locus = pd.DataFrame(
        {
            "equilibrium": [m.rural for m in markets],
            "full employment": [1 - m.jobs for m in markets],
        },
        index=[m.jobs for m in markets],
    ).sort_index()
    outcomes = {name: equilibrium(case) for name, case in Parameters().policies().items()}
    outputs = pd.DataFrame(
        {name: pd.Series([m.farm_output], index=[m.manufactures]) for name, m in outcomes.items()}
    )
    stock = bruecker.run(bruecker.Parameters())
    delay, convergence = stock.charts[-2:]
    return (
        Chart.of(
            "Fig. 3: the equilibrium at each minimum wage",
            locus,
            "urban jobs",
            "rural workers",
            note="At gamma = 0.5. The distance between the lines is unemployment.",
        ),
        Chart.of(
            "Fig. 4: output under each policy", outputs, "manufactures", "farm output", "scatter"
        ),
        replace(convergence, title="Figs 12, 13: the stock of migrants", note=stock.notes[0]),
        replace(delay, title="Fig. 14: free movement delayed", note=stock.notes[0]),
    )


def _policy_claims() -> Iterator[Claim]:
    free, floor = equilibrium(Parameters(w_m=0)), equilibrium(Parameters())
    cases = (Parameters(), Parameters(gamma=0, w_m=1.3))
    drawn = [outcome(case)["migrants_per_job"] for case in cases]
    welfare = compare_policies(Parameters())["welfare"]
    short = welfare["optimum"] - welfare
    yield judged(
        "Fig. 3",
        "Jobs and outputs without and with a minimum wage",
        "employment and both outputs fall",
        f"jobs {listed([free.jobs, floor.jobs])}; "
        f"manufactures {listed([free.manufactures, floor.manufactures])}; "
        f"farm output {listed([free.farm_output, floor.farm_output])}",
        "direction",
        floor.jobs < free.jobs
        and floor.manufactures < free.manufactures
        and floor.farm_output < free.farm_output + 1e-9,
        sign_only=True,
        remark="Farm output does not fall at gamma = 1: it stays as it is.",
    )
    yield judged(
        "2.2.1",
        "Migrants for one more urban job: as assumed, and at gamma = 0 with w_m = 1.3",
        "more than one",
        drawn,
        "above 1 in both",
        min(drawn) > 1,
        decimals=2,
        remark="It depends on the parameters.",
    )
    yield judged(
        "Fig. 4, 2.2",
        "Welfare with neither policy, a subsidy, a restriction, both, and no minimum wage",
        "neither policy alone reaches the optimum; both do",
        welfare.drop("optimum"),
        "1e-4",
        short[["subsidy", "restriction"]].min() > 1e-4 > short["both"],
        decimals=4,
        sign_only=True,
    )


def _constant_gap() -> Claim:
    value = sjaastad.run(sjaastad.Parameters(w_A=1, w_B=1.5, beta=0.95)).figures["perpetual_value"]
    return judged(
        "Ch. 4, eq. 14",
        "The value of a lasting wage gap of 0.5, at beta = 0.95",
        "no figure; the sum is gap / (1 - beta) = 10",
        value,
        "none",
        holds=None,
        decimals=6,
        remark="The thesis has nothing to match.",
    )


def _migrant_stock_claims() -> Iterator[Claim]:
    paths = [bruecker.project(bruecker.Parameters(delay=delay)) for delay in bruecker.DELAYS]
    stocks = [path["stock"].iloc[-1] / 1e6 for path in paths]
    yield judged(
        "Figs 12, 13",
        "First flow, peak flow and long-run stock of migrants",
        "Germany 180,000, 225,000, 2.3 million; EU-15 294,000, 370,000, 3.8 million",
        "cannot be computed",
        "none",
        holds=None,
        remark="The thesis gives no coefficients.",
    )
    yield judged(
        "Fig. 14",
        "Millions of migrants after 30 years, with free movement delayed by 0, 2, 5, 7 years",
        "delay leaves the stock unchanged",
        stocks,
        "none",
        holds=None,
        decimals=2,
        remark="Ours are on illustrative coefficients. In the long run the claim follows from "
        "the equation's form.",
    )
