"""What the two long-run models show."""

from dataclasses import replace
from typing import Any

import pandas as pd

from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.two_sector import adjustment
from cgemig.two_sector.calibration import Calibration
from cgemig.two_sector.long_run import LongRun, equilibrium
from cgemig.two_sector.welfare import compare_policies, outcome

POLICY_NOTE = (
    "Welfare is utility per head from the two goods; its loss is a share of the optimum. A subsidy "
    "is paid by a lump-sum tax."
)


def long_run_exhibit(name: str, title: str, economy: LongRun, *notes: str) -> Exhibit:
    market = equilibrium(economy)
    figures = outcome(economy) | adjustment.stability(economy, market)
    policies, path = compare_policies(economy), adjustment.path(economy)
    curve = adjustment.gain_curve(economy, market)
    return Exhibit(
        name,
        title,
        figures,
        tables=(
            Table.of("policies", "Policies", policies, POLICY_NOTE, decimals=4),
            Table.of("path", "The path to the equilibrium", path, decimals=4),
        ),
        charts=(
            Chart.of("Wages at each size of the town", curve, "urban share", "manufactured goods"),
            Chart.of("The path", path[["urban_share", "unemployment"]], "step", "share"),
            Chart.of(
                "Welfare lost", policies[["welfare_loss"]], "policy", "share of optimum", "bar"
            ),
        ),
        notes=(*notes, *_notes(economy, figures)),
        settings=economy.model_dump(exclude_none=True),
    )


def _notes(economy: LongRun, figures: dict[str, float]) -> list[str]:
    notes = []
    if economy.held_back:
        notes.append("The town is at its limit: more people would come if they could.")
    if figures["migrants_per_job"] > 1:
        notes.append(
            "A new urban job draws more than one migrant, so it adds to the number of unemployed "
            "(the Todaro paradox)."
        )
    if economy.delta or economy.cost:
        notes.append(
            "The optimum takes delta and the cost of moving to be barriers that could be lifted. "
            "So far as they stand for skills, living costs or tastes, the loss is overstated."
        )
    return notes


def with_calibration(exhibit: Exhibit, calibration: Calibration[Any]) -> Exhibit:
    """The exhibit gains the data beside the base as solved again, and the fitted parameters."""
    observed = calibration.data.figures()
    columns = {"data": observed, "base": equilibrium(calibration.base).figures()}
    if equilibrium(calibration.with_changes) != equilibrium(calibration.base):
        columns["with the changes"] = dict(exhibit.figures)
    beside = pd.DataFrame(columns).loc[list(observed)].rename_axis("figure")
    fitted = pd.Series(calibration.fitted, name="value").rename_axis("parameter").to_frame()
    gap = (
        "The rural wage is earnings per member of the rural labour force, in work or not. "
        f"In the base, the expected urban wage is {observed['wage_ratio']:.3g} times the rural "
        f"wage. That gap, {observed['wage_gap']:,.6g}, is fitted as delta, not explained."
    )
    return replace(
        exhibit,
        figures={**exhibit.figures, "base_wage_gap": observed["wage_gap"]},
        tables=(
            Table.of("calibration", "The data and the model", beside, decimals=4),
            Table.of("fitted", "Parameters fitted to the data", fitted, decimals=4),
            *exhibit.tables,
        ),
        notes=(*calibration.data.notes, gap, *exhibit.notes),
    )
