"""What every lattice run shows."""

from cgemig.agents.lattice.torus import PICTURE_SIDE, History, Lattice
from cgemig.core.exhibit import Chart, Exhibit, Table

UNSETTLED_SD = 0.03  # of the urban share, over the steps that are averaged
UNSETTLED_DRIFT = 0.01  # between the two halves of those steps

CHARTS = (
    ("Urban share", ["urban_share"], "share of all workers"),
    ("Urban unemployment", ["unemployment"], "share of urban workers"),
    ("Wages", ["expected_urban_wage", "rural_wage", "wage_gap"], "manufactured goods"),
    ("Moves in each direction", ["to_town", "to_country"], "share of all workers"),
)


def lattice_exhibit(name: str, title: str, lattice: Lattice, history: History) -> Exhibit:
    share = history.tail["urban_share"]
    return Exhibit(
        name,
        title,
        figures={
            **history.tail.mean().to_dict(),
            "final_urban_share": float(share.iloc[-1]),
            "urban_share_swing": float(share.std(ddof=0)),
        },
        tables=(Table.of("path", "Each step", history.series, decimals=4),),
        charts=tuple(
            Chart.of(heading, history.series[columns], "step", unit)
            for heading, columns, unit in CHARTS
        ),
        notes=_notes(lattice, history),
        settings=lattice.model_dump(),
        playback=history.playback("urban_share", "unemployment", "wage_gap"),
    )


def _notes(lattice: Lattice, history: History) -> tuple[str, ...]:
    share = history.tail["urban_share"]
    notes = [f"The figures are means over steps {share.index[0]} to {share.index[-1]}."]
    half = len(share) // 2
    if share.std(ddof=0) > UNSETTLED_SD or (
        half and abs(share.iloc[half:].mean() - share.iloc[:half].mean()) > UNSETTLED_DRIFT
    ):
        notes.append(
            "The urban share has not settled over those steps, so the means are no equilibrium. "
            "If it is still drifting, raise steps; if it swings to and fro, lower a."
        )
    if share.isin([0, 1]).any():
        notes.append("A sector emptied. Its wage is then that of a single worker.")
    if lattice.L > PICTURE_SIDE:
        notes.append(f"The run view shows a corner of {PICTURE_SIDE} x {PICTURE_SIDE} workers.")
    return tuple(notes)
