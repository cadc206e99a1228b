"""Many runs of a small model or an agent model, gathered into one exhibit."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cgemig.analysis.variations import Grid
from cgemig.core.decimals import decimals_for
from cgemig.core.errors import InputError, NoSolution, Place, Problem
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.labelled import Labels
from cgemig.core.labels import Change, Label
from cgemig.core.options import Options
from cgemig.parallel.workers import Workers

Runner = Callable[[Any], Exhibit]  # a model's `run`; it must pickle, to reach other cores
SPREAD = {
    "seed": Label("Seed"),
    "mean": Label("Mean"),
    "5%": Label("5th percentile"),
    "95%": Label("95th percentile"),
    "sd": Label("Standard deviation"),
}


@dataclass(frozen=True)
class Case:
    """A case is one point of a grid, which the values in `varied` set apart."""

    varied: tuple[Change, ...]
    parameters: Options
    runs: int = 1

    @property
    def label(self) -> str:
        return ", ".join(change.coded for change in self.varied)


def run_cases(run: Runner, cases: Sequence[Case], cores: int | None = None) -> list[Exhibit]:
    """Each case gives one exhibit. Every case meets the same seeds, so differences are paired."""
    jobs = [replace(case, parameters=seeded) for case in cases for seeded in _seeded(case)]
    done = iter(Workers(cores).map(partial(_run, run), list(enumerate(jobs))))
    return [_averaged([next(done) for _ in range(case.runs)], case) for case in cases]


def _seeded(case: Case) -> list[Options]:
    """The first run keeps the seed as given; the others' seeds are drawn from it."""
    if case.runs == 1:
        return [case.parameters]
    seed = case.parameters.model_dump()["seed"]
    others = np.random.SeedSequence(seed).generate_state(case.runs - 1).tolist()
    return [case.parameters.model_copy(update={"seed": each}) for each in (seed, *others)]


def _run(run: Runner, job: tuple[int, Case]) -> Exhibit:
    """Only the first run is shown whole, so the others drop their pictures and tables."""
    number, case = job
    try:
        exhibit = run(case.parameters)
    except NoSolution as error:
        raise NoSolution(f"{case.label}: {error}" if case.varied else str(error)) from error
    except InputError as error:
        raise InputError(
            *(
                found if str(found.place) else Problem(Place(case.label), found.message)
                for found in error.problems
            )
        ) from error
    if number == 0:
        return exhibit
    playback = exhibit.playback and replace(
        exhibit.playback, steps=(), pictures=np.empty(0, int), moves=()
    )
    return replace(exhibit, tables=(), charts=(), playback=playback)


def _averaged(runs: Sequence[Exhibit], case: Case) -> Exhibit:
    first = runs[0]
    if len(runs) == 1:
        return first
    seeds = pd.Index([each.model_dump()["seed"] for each in _seeded(case)], name="seed")
    figures = pd.DataFrame([dict(run.figures) for run in runs], index=seeds, dtype=float)
    labels = Labels({**first.labels, **SPREAD})
    notes = Counter(note for run in runs for note in run.notes)
    return replace(
        first,
        figures={**figures.mean().to_dict(), **figures.std().add_suffix("_sd").to_dict()},
        tables=(
            _spread(figures, labels),
            labels.table("runs", "Each run", figures, "Set a seed to see that run alone."),
            *first.tables,
        ),
        charts=(*_path_band(runs), *first.charts),
        notes=(
            f"The final figures are means of {len(runs)} runs. Their spread is sampling noise and "
            "herding, not a forecast interval. Whatever gives no band shows the first run.",
            *(
                note if count == len(runs) else f"In {count} of the {len(runs)} runs: {note}"
                for note, count in notes.items()
            ),
        ),
        settings={**first.settings, "runs": len(runs)},
        summary=(
            *_across_runs(figures, labels),
            f"The first run, which the replay shows, went as follows. {' '.join(first.summary)}",
        ),
    )


def _spread(figures: pd.DataFrame, labels: Labels) -> Table:
    """People are not shown a band whose ends round to one number. Scripts get every band."""
    spread = _band(figures.T).assign(sd=figures.std()).rename_axis("figure")
    title = f"Mean and spread of {len(figures)} runs"
    is_narrow = [
        _rounds_to_one(row["5%"], row["95%"], labels[str(name)]) for name, row in spread.iterrows()
    ]
    shown = spread.astype(object)
    shown.loc[is_narrow, ["5%", "95%", "sd"]] = ""
    note = "A figure with no band is all but the same in each run." if any(is_narrow) else ""
    table = labels.figures_table("spread", title, shown, note)
    return replace(table, coded=Table.of("spread", title, spread))


def _rounds_to_one(low: float, high: float, label: Label) -> bool:
    ends = [low * label.scale, high * label.scale]
    first, second = np.round(ends, 0 if label.whole else decimals_for(ends))
    return bool(first == second)


def _across_runs(figures: pd.DataFrame, labels: Labels) -> Iterator[str]:
    for name, values in figures.items():
        label, low, high = labels[str(name)], values.min(), values.max()
        if not label.leads:
            continue
        mean = label.written(values.mean())
        if label.is_one_number(low, high):
            yield f"{label.words}: {mean} in each of the {len(values)} runs."
        else:
            yield (
                f"{label.words}: {mean} on average over {len(values)} runs, and from "
                f"{label.digits(low)} to {label.digits(high)} in single runs."
            )


def _band(by_run: pd.DataFrame) -> pd.DataFrame:
    """Each row gets its mean and its 5-95% band across columns."""
    low, high = (by_run.quantile(share, axis=1) for share in (0.05, 0.95))
    return pd.DataFrame({"mean": by_run.mean(axis=1), "5%": low, "95%": high})


def _path_band(runs: Sequence[Exhibit]) -> list[Chart]:
    """The chart shows the leading time series over all runs, if they differ in it."""
    replays = [run.playback for run in runs if run.playback]
    if not replays:
        return []
    name = replays[0].series.columns[0]
    band = _band(pd.concat([replay.series[name] for replay in replays], axis=1))
    if all(_rounds_to_one(low, high, Label(name)) for low, high in band[["5%", "95%"]].to_numpy()):
        return []
    mean, low, high = (band[column].to_frame(name) for column in band)
    title = f"{name}: the mean and 5-95% band of {len(runs)} runs"
    return [Chart.of(title, mean, replays[0].step_name, name, band=(low, high))]


def compare(cases: Sequence[Case], exhibits: Sequence[Exhibit]) -> Exhibit:
    """One table has every case's figures, and each figure that moves gets a chart."""
    first, grid = exhibits[0], Grid([case.varied for case in cases])
    labels = Labels(item for exhibit in exhibits for item in exhibit.labels.items())
    figures = grid.frame(each.figures for each in exhibits).drop(columns=grid.keys, errors="ignore")
    # The standard deviations of several runs have no labels of their own.
    labelled = figures[[name for name in figures if name in labels]]
    title = f"{first.title}, by {grid.varied}"
    for name in labelled:
        labels[f"{name}_sd"] = Label(f"{labels[name].words}: standard deviation", labels[name].unit)
    shared = {
        key: value
        for key, value in first.settings.items()
        if all(exhibit.settings.get(key) == value for exhibit in exhibits)
    }
    return Exhibit(
        first.name,
        title,
        tables=(grid.table("variations", title, figures, labels),),
        charts=tuple(grid.charts(labelled, labels)),
        notes=grid.notes([exhibit.notes for exhibit in exhibits]),
        settings={**shared, **grid.values},
        summary=tuple(grid.ranges(figures, labels)),
        meanings=first.meanings,
        changes=first.changes,
    )
