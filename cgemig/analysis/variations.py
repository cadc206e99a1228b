"""Many runs of a small model or an agent model, gathered into one exhibit."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError, NoSolution, Place, Problem, listing
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.labels import Label, Labels
from cgemig.core.options import Options
from cgemig.core.words import capitalised
from cgemig.parallel.workers import Workers

Runner = Callable[[Any], Exhibit]  # a model's `run`; it must pickle, to reach other cores
MOST_CHARTS = 8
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

    varied: Mapping[str, object]
    parameters: Options
    runs: int = 1

    @property
    def label(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.varied.items())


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
    spread = _band(figures.T).assign(sd=figures.std()).rename_axis("figure")
    labels = Labels(first.labels)
    spreads = {
        f"{name}_sd": Label(f"{labels[name].words}: standard deviation", labels[name].unit)
        for name in figures
    }
    notes = Counter(note for run in runs for note in run.notes)
    return replace(
        first,
        figures={**figures.mean().to_dict(), **figures.std().add_suffix("_sd").to_dict()},
        tables=(
            Table.of("spread", f"Mean and spread of {len(runs)} runs", spread, decimals=4),
            Table.of("runs", "Each run", figures, "Set a seed to see that run alone.", decimals=4),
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
        labels=labels | spreads | SPREAD,
    )


def _across_runs(figures: pd.DataFrame, labels: Labels) -> Iterator[str]:
    for name, values in figures.items():
        label = labels[str(name)]
        if label.leads:
            low, high = label.digits(values.min()), label.digits(values.max())
            varies = "the same in each" if low == high else f"from {low} to {high} in single runs"
            mean = label.written(values.mean())
            yield f"{label.words}: {mean} on average over {len(values)} runs, and {varies}."


def _band(by_run: pd.DataFrame) -> pd.DataFrame:
    """Each row gets its mean and its 5-95% band across columns."""
    low, high = (by_run.quantile(share, axis=1) for share in (0.05, 0.95))
    return pd.DataFrame({"mean": by_run.mean(axis=1), "5%": low, "95%": high})


def _path_band(runs: Sequence[Exhibit]) -> list[Chart]:
    """The chart shows the leading time series, over all runs."""
    replays = [run.playback for run in runs if run.playback]
    if not replays:
        return []
    name = replays[0].series.columns[0]
    band = _band(pd.concat([replay.series[name] for replay in replays], axis=1))
    mean, low, high = (band[column].to_frame(name) for column in band)
    title = f"{name}: the mean and 5-95% band of {len(runs)} runs"
    return [Chart.of(title, mean, replays[0].step_name, name, band=(low, high))]


def compare(cases: Sequence[Case], exhibits: Sequence[Exhibit]) -> Exhibit:
    """One table has every case's figures, and each figure that moves gets a chart."""
    keys = list(cases[0].varied)
    index = pd.DataFrame([dict(case.varied) for case in cases]).set_index(keys).index
    figures = pd.DataFrame([dict(exhibit.figures) for exhibit in exhibits], index=index)
    figures = figures.drop(columns=keys, errors="ignore")
    title = f"{exhibits[0].title}, by {' and '.join(keys)}"
    # Without this, a chart of a figure that does not move would magnify its rounding error.
    rounded = figures.map(lambda value: round(float(f"{value:.10g}"), 11))
    moving = [name for name in rounded if rounded[name].nunique() > 1]
    charted = list(dict.fromkeys([*figures.columns[:2], *moving]))[:MOST_CHARTS]
    shared = {
        key: value
        for key, value in exhibits[0].settings.items()
        if all(exhibit.settings.get(key) == value for exhibit in exhibits)
    }
    varied = {key: list(dict.fromkeys(case.varied[key] for case in cases)) for key in keys}
    labels = Labels(item for exhibit in exhibits for item in exhibit.labels.items())
    meanings = exhibits[0].meanings
    axes = {key: Label(f"{key}: {meanings[key]}") for key in keys if key in meanings}
    compared = " and ".join(f"{key} ({meanings[key]})" if key in meanings else key for key in keys)
    return Exhibit(
        exhibits[0].name,
        title,
        tables=(Table.of("variations", title, figures, decimals=4),),
        charts=tuple(
            chart for name in charted for chart in charts_by(rounded[name], keys, labels | axes)
        ),
        notes=merged_notes({c.label: e.notes for c, e in zip(cases, exhibits, strict=True)}),
        settings={**shared, **varied},
        overrides=exhibits[0].overrides,
        summary=(
            f"The cases differ in {compared}.",
            *_across_cases(rounded.set_axis([case.label for case in cases]), labels),
        ),
        labels={name: labels[name] for name in figures.columns},
        meanings=meanings,
    )


def _across_cases(figures: pd.DataFrame, labels: Labels) -> Iterator[str]:
    for name, column in figures.items():
        label, values = labels[str(name)], column.dropna()
        if not label.leads or values.empty:
            continue
        where = "" if len(values) == len(column) else ", where it has a value"
        low, high = label.digits(values.min()), label.written(values.max())
        if low == label.digits(values.max()):
            yield f"{label.words}: {high} in every case{where}."
        else:
            yield (
                f"{label.words}: from {low} (at {values.idxmin()}) to {high} "
                f"(at {values.idxmax()}){where}."
            )


def charts_by(
    figure: pd.Series, keys: Sequence[str], labelled: Mapping[str, Label] | None = None
) -> list[Chart]:
    """One figure is drawn against the one or two keys of its index."""
    labels = Labels(labelled or {})
    label, across = labels[str(figure.name)], labels[keys[0]].words
    title, unit = f"{capitalised(label.words)} by {' and '.join(keys)}", label.unit or label.words
    frame = label.scale * (figure.unstack() if len(keys) == 2 else figure.to_frame(label.words))
    numeric = pd.api.types.is_numeric_dtype(frame.index)
    frame = frame.sort_index() if numeric else frame
    if len(keys) == 1:
        return [Chart.of(title, frame, across, unit, "line" if numeric else "bar")]
    lines = frame.rename(columns=lambda value: f"{keys[1]}={value}")
    grid = f"{label.heading} by {' and '.join(keys)}, as a grid"
    return [
        Chart.of(title, lines, across, unit, "line" if numeric else "bar"),
        Chart.of(grid, frame, across, labels[keys[1]].words, "heatmap"),
    ]


def merged_notes(by_case: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """Each note appears once, and one that holds only for some cases names them."""
    labels: dict[str, list[str]] = {}
    for label, notes in by_case.items():
        for note in notes:
            labels.setdefault(note, []).append(f"({label})")
    return tuple(
        note if len(where) >= len(by_case) else f"At {listing(where)}: {note}"
        for note, where in labels.items()
    )
