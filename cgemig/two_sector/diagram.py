"""The textbook diagram of a dual economy has the town on the left and the country on the right."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError
from cgemig.core.exhibit import Chart, Mark
from cgemig.core.labelled import Labels
from cgemig.core.labels import per_cent
from cgemig.two_sector import wages
from cgemig.two_sector.long_run import NOISE, LongRun
from cgemig.two_sector.markets import Market

HEADROOM = 1.7  # the curves rise without end, and are cut at this multiple of the highest wage


def labour_market_diagram(
    economy: LongRun, market: Market, wage_line: Sequence[Mark], labels: Labels
) -> Chart:
    employed, urban = market.jobs / economy.labour_force, market.urban_share
    curves = _curves(economy, sorted({*np.linspace(0, 1, 201)[1:-1], employed, urban}))
    highest = max(market.urban_wage, market.rural_wage, *(mark.y or 0 for mark in wage_line))
    label = "The town at its limit" if economy.held_back else "Equilibrium"
    has_unemployed = market.unemployment > NOISE
    marks = [*wage_line, Mark(label, urban, market.expected_wage, below=has_unemployed)]
    note = "Urban workers are counted from the left, and rural workers from the right."
    if has_unemployed:
        jobless = f"Urban unemployment: {per_cent(market.unemployment)}"
        marks += [Mark(jobless, employed, to_x=urban), Mark("Jobs", employed, market.urban_wage)]
        note += " The shaded workers live in town and have no job."
    shown = curves.where((curves >= 0) & (curves <= HEADROOM * highest))
    chart = labels.chart("The labour market", shown, marks, y="urban_wage", note=note)
    demand, expected, *rural = chart.traces  # the first two coincide at full employment
    return replace(chart, traces=(demand, replace(expected, dashed=True), *rural))


def _curves(economy: LongRun, shares: Sequence[float]) -> pd.DataFrame:
    """The demand for labour is drawn against jobs, and the other curves against the town's size."""
    rows = {}
    for share in shares:
        workers = share * economy.labour_force
        with suppress(InputError):  # far from the equilibrium, a wage may be beyond computing
            market = economy.market_at(workers)
            product = wages.marginal_product(economy.urban_output(workers), workers, economy.alpha)
            rows[share] = {
                "Urban demand for labour": product / (1 - economy.subsidy),
                "Expected urban wage": market.expected_wage,
                "Rural wage": market.rural_wage,
            }
    curves = pd.DataFrame(rows).T.rename_axis("urban_share")
    if economy.barrier:
        curves["Rural wage plus the barrier to moving"] = curves["Rural wage"] + economy.barrier
    return curves
