"""`abm informal`: one run of the informal-sector model, as figures, charts and a run view."""

import numpy as np

from cgemig.agents.informal.model import Parameters, simulate
from cgemig.agents.informal.workers import STATES
from cgemig.agents.lattice.torus import PICTURE_SIDE, pictured_steps
from cgemig.core.exhibit import Chart, Exhibit, Playback, Table

__all__ = ["Parameters", "run"]

STEPS_TO_SETTLE = ((0, 150), (1, 1000), (np.inf, 7500))  # up to each kappa2
CHARTS = (
    ("Sectors", ["rural_share", "informal_share", "modern_share"], "share of all workers"),
    ("The town", ["informal_share_of_urban", "unemployment"], "share of urban workers"),
    ("Wages", ["informal_wage", "modern_wage"], "farm goods"),
    (
        "Inclination to informal work, leaving neighbours aside",
        ["preferred_inclination_informal", "other_inclination_informal"],
        "probability",
    ),
)


def run(parameters: Parameters) -> Exhibit:
    history = simulate(parameters, pictured_steps(parameters.steps))
    series = history.series
    tail = series.iloc[-parameters.averaged_steps :]
    clustering = [value for step, value in history.clustering.items() if step in tail.index]
    pictures = np.array(list(history.pictures.values()))
    shown = series[["urban_share", "informal_share", "unemployment", "informal_wage"]]
    return Exhibit(
        "informal",
        "Migration with an informal sector",
        figures={**tail.mean().to_dict(), "clustering": float(np.mean(clustering))},
        tables=(Table.of("path", "Each step", series, decimals=4),),
        charts=tuple(Chart.of(title, series[names], "step", unit) for title, names, unit in CHARTS),
        notes=_notes(parameters),
        settings=parameters.model_dump(),
        playback=Playback(tuple(history.pictures), STATES, pictures, shown),
    )


def _notes(p: Parameters) -> tuple[str, ...]:
    notes = [
        f"The figures are means over steps {p.steps - p.averaged_steps + 1} to {p.steps}. The "
        "informal wage is random, so one run can be several points from the mean of many: set runs."
    ]
    enough = next(steps for kappa2, steps in STEPS_TO_SETTLE if p.kappa2 <= kappa2)
    if p.steps < enough:
        notes.append(
            f"At kappa2 = {p.kappa2:g} the shares may not have settled yet. Set steps={enough}."
        )
    if p.N_T > PICTURE_SIDE**2:
        notes.append(f"The run view shows a corner of {PICTURE_SIDE} x {PICTURE_SIDE} workers.")
    return tuple(notes)
