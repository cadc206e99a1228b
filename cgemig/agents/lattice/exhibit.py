"""Every lattice run shows these sentences, figures and charts."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from cgemig.agents.lattice.torus import PICTURE_SIDE, History, Lattice
from cgemig.agents.window import averaged_span, over_the_window
from cgemig.core.errors import InputError
from cgemig.core.exhibit import Chart, Exhibit, Mark, Playback
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, per_cent
from cgemig.two_sector.markets import Market, market_labels

MarketFor = Callable[[float, float], Market]  # takes the urban and rural head counts

UNSETTLED_SD = 0.03  # of the urban share, over the steps that are averaged
UNSETTLED_DRIFT = 0.01  # between the two halves of those steps
UNSETTLED = (
    "The urban share has not settled over those steps, so the means are no equilibrium. "
    "If it is still drifting, run more steps; if it swings to and fro, lower the chance that a "
    "worker reviews in a step."
)
LABELS = Labels(
    market_labels(),
    to_town=Label("Moves to town", "% of all workers"),
    to_country=Label("Moves to the country", "% of all workers"),
    final_urban_share=Label("Urban share at the last step", "% of all workers"),
    urban_share_swing=Label("Standard deviation of the urban share", "% of all workers"),
)


def lattice_exhibit(
    name: str,
    title: str,
    lattice: Lattice,
    history: History,
    market_for: MarketFor,
    minimum_wage: float = 0.0,
) -> Exhibit:
    share = history.tail["urban_share"]
    figures = {
        **history.tail.mean().to_dict(),
        "final_urban_share": float(share.iloc[-1]),
        "urban_share_swing": float(share.std(ddof=0)),
    }
    balance = _equal_wages(lattice.L**2, market_for)
    return Exhibit(
        name,
        title,
        figures,
        tables=(LABELS.table("path", "Each step", history.series),),
        charts=_charts(history, balance, minimum_wage),
        notes=_notes(lattice, share),
        settings=lattice.model_dump(),
        playback=_playback(history),
        summary=tuple(_summary(history, figures, balance, minimum_wage)),
        labels=LABELS,
    )


def _equal_wages(workers: int, market_for: MarketFor) -> Market | None:
    """In Harris and Todaro's equilibrium nobody gains by moving. A small lattice may have none."""

    def gap(urban: float) -> float:
        return market_for(urban, workers - urban).wage_gap

    with suppress(InputError):  # with a sector all but empty, a wage may be beyond computing
        if gap(1) >= 0 >= gap(workers - 1):
            urban = brentq(gap, 1, workers - 1, maxiter=1000)
            return market_for(urban, workers - urban)
    return None


def _summary(
    history: History, figures: Mapping[str, float], balance: Market | None, minimum_wage: float
) -> Iterator[str]:
    share, first = history.tail["urban_share"], history.series["urban_share"].iloc[0]
    yield (
        f"{over_the_window(share.index, 'step')}, {per_cent(figures['urban_share'])} of workers "
        f"lived in town, against {per_cent(first)} at the start."
    )
    if _is_unsettled(share):
        yield UNSETTLED
    wages = (
        f"The expected urban wage was {amount(figures['expected_urban_wage'])}, and the rural wage "
        f"{LABELS['rural_wage'].written(figures['rural_wage'])}."
    )
    if balance:
        wages += (
            f" They would be equal with {per_cent(balance.urban_share)} in town, which is the "
            "Harris-Todaro equilibrium."
        )
    yield wages
    jobless = f"Urban unemployment was {per_cent(figures['unemployment'])}."
    if minimum_wage:
        binding = history.tail["unemployment"] > 0
        when = "throughout" if binding.all() else f"in {binding.sum()} of the {len(share)} steps"
        verdict = f"was binding {when}" if binding.any() else "did not bind"
        jobless += f" The minimum wage of {amount(minimum_wage)} {verdict}."
    if share.any():
        yield jobless
    yield (
        f"In a step, {per_cent(figures['to_town'])} of all workers moved to town, and "
        f"{per_cent(figures['to_country'])} moved to the country."
    )


def _charts(history: History, balance: Market | None, minimum_wage: float) -> tuple[Chart, ...]:
    series, averaged = history.series.round(9), averaged_span(history.tail.index)

    note = "In Harris and Todaro's equilibrium the expected wages are equal." if balance else ""

    def against_equilibrium(name: str) -> Chart:
        marks = list(averaged)
        if balance:
            level = balance.figures()[name]
            label = f"Equilibrium: {per_cent(level)}"
            marks.append(Mark(label, y=level, below=True))
        return LABELS.chart(LABELS[name].words, series[[name]], marks, note=note)

    floor = [Mark(f"Minimum wage: {amount(minimum_wage)}", y=minimum_wage)] if minimum_wage else []
    wages = history.series[["urban_wage", "expected_urban_wage", "rural_wage"]]
    return (
        against_equilibrium("urban_share"),
        against_equilibrium("unemployment"),
        LABELS.chart("Wages", wages, floor),
        LABELS.chart("Moves in each direction", series[["to_town", "to_country"]]),
    )


def _playback(history: History) -> Playback:
    return Playback(
        tuple(history.pictures),
        ("Workers in the country", "Workers in town"),
        np.array(list(history.pictures.values()), dtype=np.uint8),
        LABELS.frame(history.series[["urban_share", "unemployment", "wage_gap"]].round(12)),
        note="Each square is a worker among acquaintances, in the colour of where it lives.",
    )


def _is_unsettled(share: pd.Series) -> bool:
    half = len(share) // 2
    drift = abs(share.iloc[half:].mean() - share.iloc[:half].mean()) if half else 0.0
    return bool(share.std(ddof=0) > UNSETTLED_SD or drift > UNSETTLED_DRIFT)


def _notes(lattice: Lattice, share: pd.Series) -> tuple[str, ...]:
    notes = [f"The figures are means over steps {share.index[0]} to {share.index[-1]}."]
    if _is_unsettled(share):
        notes.append(UNSETTLED)
    if share.isin([0, 1]).any():
        notes.append("A sector emptied. Its wage is then that of a single worker.")
    if lattice.L > PICTURE_SIDE:
        notes.append(f"The replay shows a corner of {PICTURE_SIDE} x {PICTURE_SIDE} workers.")
    return tuple(notes)
