"""`abm informal` shows one run of the informal-sector model, as figures, charts and a replay."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from cgemig.agents.informal.model import Parameters, simulate
from cgemig.agents.informal.rule import SECTORS
from cgemig.agents.lattice.torus import PICTURE_SIDE, pictured_steps
from cgemig.agents.window import averaged_span, over_the_window
from cgemig.core.exhibit import Chart, Exhibit, Mark, Playback
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, per_cent

__all__ = ["Parameters", "run"]

STEPS_TO_SETTLE = ((0, 150), (1, 1000), (np.inf, 7500))  # up to each kappa2
STATES_IN_WORDS = ("In the country", "In informal work", "Unemployed in town", "In a modern job")
OF_ALL, OF_URBAN, WAGE = "% of all workers", "% of urban workers", "farm goods per worker"
LABELS = Labels(
    {
        f"{kind}_inclination_{sector}": Label(
            f"{kind.capitalize()} workers' inclination to {sector} work", "% chance"
        )
        for kind in ("preferred", "other")
        for sector in SECTORS
    },
    step=Label("Step"),
    urban_share=Label("Urban share", OF_ALL, leads=True),
    informal_share_of_urban=Label("Informal work in town", OF_URBAN, leads=True),
    unemployment=Label("Urban unemployment", OF_URBAN, leads=True),
    rural_share=Label("In the country", OF_ALL),
    informal_share=Label("In informal work", OF_ALL),
    modern_share=Label("In the modern sector, with a job or not", OF_ALL),
    employed_share=Label("In a modern job", OF_ALL),
    unemployed_share=Label("Unemployed in town", OF_ALL),
    informal_wage=Label("Informal wage", WAGE),
    modern_wage=Label("Modern wage", WAGE),
    price=Label("Price of the modern good", "farm goods per unit"),
    clustering=Label("Neighbours in one's own sector, beyond a random mix", "% of neighbours"),
)


def run(parameters: Parameters) -> Exhibit:
    history = simulate(parameters, pictured_steps(parameters.steps))
    series = history.series
    tail = series.iloc[-parameters.averaged_steps :]
    clustering = [value for step, value in history.clustering.items() if step in tail.index]
    figures = {**tail.mean().to_dict(), "clustering": float(np.mean(clustering))}
    return Exhibit(
        "informal",
        "Migration with an informal sector",
        figures,
        tables=(LABELS.table("path", "Each step", series),),
        charts=_charts(series, tail.index, parameters),
        notes=_notes(parameters),
        settings=parameters.model_dump(),
        playback=Playback(
            tuple(history.pictures),
            STATES_IN_WORDS,
            np.array(list(history.pictures.values())),
            LABELS.frame(
                series[["urban_share", "informal_share", "unemployment", "informal_wage"]]
            ),
            note="Each square is a worker among acquaintances, in the colour of its work.",
        ),
        summary=tuple(_summary(series, tail.index, figures, parameters)),
        labels=LABELS,
    )


def _summary(
    series: pd.DataFrame, averaged: pd.Index, figures: Mapping[str, float], p: Parameters
) -> Iterator[str]:
    yield (
        f"{over_the_window(averaged, 'step')}, {per_cent(figures['urban_share'])} of workers lived "
        f"in town, against {per_cent(series['urban_share'].iloc[0])} at the start."
    )
    if figures["urban_share"]:
        yield (
            f"Of those in town, {per_cent(figures['informal_share_of_urban'])} worked informally "
            f"and {per_cent(figures['unemployment'])} were unemployed. Modern firms employed "
            f"{per_cent(figures['employed_share'])} of all workers."
        )
    yield (
        f"The modern wage was {amount(figures['modern_wage'])}, the informal wage "
        f"{amount(figures['informal_wage'])} and the rural wage {amount(p.A_r)} {WAGE}."
    )
    if p.kappa2:
        alike = figures["clustering"]
        yield (
            f"The share of neighbours in a worker's own sector was {amount(100 * abs(alike))} "
            f"points {'below' if alike < 0 else 'above'} what a random mix would give."
        )
    else:
        yield "Neighbours play no part in anyone's choice, since their weight is 0."


def _charts(series: pd.DataFrame, averaged: pd.Index, p: Parameters) -> tuple[Chart, ...]:
    span, rural_wage = averaged_span(averaged), Mark(f"Rural wage: {amount(p.A_r)}", y=p.A_r)
    states = ["rural_share", "informal_share", "unemployed_share", "employed_share"]
    return (
        LABELS.chart("Where workers are", series[states], span),
        LABELS.chart("The town", series[["informal_share_of_urban", "unemployment"]], span),
        LABELS.chart("Wages", series[["informal_wage", "modern_wage"]], [rural_wage]),
        LABELS.chart(
            "Inclination to informal work, leaving neighbours aside",
            series[["preferred_inclination_informal", "other_inclination_informal"]],
            note="Preferred workers are those whom modern firms hire first.",
        ),
    )


def _notes(p: Parameters) -> tuple[str, ...]:
    notes = [
        f"The figures are means over steps {p.steps - p.averaged_steps + 1} to {p.steps}. The "
        "informal wage is random, so one run can be several points from the mean of many."
    ]
    enough = next(steps for kappa2, steps in STEPS_TO_SETTLE if p.kappa2 <= kappa2)
    if p.steps < enough:
        notes.append(
            f"The shares may not have settled yet, as neighbours have a weight of {p.kappa2:g}. "
            f"Run {enough:,} steps."
        )
    if p.N_T > PICTURE_SIDE**2:
        notes.append(f"The replay shows a corner of {PICTURE_SIDE} x {PICTURE_SIDE} workers.")
    return tuple(notes)
