"""Many runs of a small model or an agent model, gathered into one exhibit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError, NoSolution, Place, Problem, listing
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.options import Options
from cgemig.parallel.workers import Workers

Runner = Callable[[Any], Exhibit]  # a model's `run`; it must pickle, to reach other cores
MOST_CHARTS = 8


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
    playback = exhibit.playback and replace(exhibit.playback, steps=(), pictures=np.empty(0, int))
    return replace(exhibit, tables=(), charts=(), playback=playback)


def _averaged(runs: Sequence[Exhibit], case: Case) -> Exhibit:
    first = runs[0]
    if len(runs) == 1:
        return first
    seeds = pd.Index([each.model_dump()["seed"] for each in _seeded(case)], name="seed")
    figures = pd.DataFrame([dict(run.figures) for run in runs], index=seeds, dtype=float)
    spread = _band(figures.T).assign(sd=figures.std()).rename_axis("figure")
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
            *first.notes,
        ),
        settings={**first.settings, "runs": len(runs)},
    )


def _band(by_run: pd.DataFrame) -> pd.DataFrame:
    """Each row gets its mean and its 5-95% band across columns."""
    low, high = (by_run.quantile(share, axis=1) for share in (0.05, 0.95))
    return pd.DataFrame({"mean": by_run.mean(axis=1), "5%": low, "95%": high})


def _path_band(runs: Sequence[Exhibit]) -> list[Chart]:
    """The chart shows the leading time series, over all runs."""
    paths = [run.playback.series.iloc[:, 0] for run in runs if run.playback]
    if not paths:
        return []
    name = _in_words(paths[0].name)
    band = _band(pd.concat(paths, axis=1))
    mean, low, high = (band[column].to_frame(paths[0].name) for column in band)
    title = f"{name.capitalize()}: the mean and 5-95% band of {len(runs)} runs"
    return [Chart.of(title, mean, "step", name, band=(low, high))]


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
    return Exhibit(
        exhibits[0].name,
        title,
        tables=(Table.of("variations", title, figures, decimals=4),),
        charts=tuple(chart for name in charted for chart in charts_by(rounded[name], keys)),
        notes=merged_notes({c.label: e.notes for c, e in zip(cases, exhibits, strict=True)}),
        settings={**shared, **varied},
    )


def charts_by(figure: pd.Series, keys: Sequence[str]) -> list[Chart]:
    """One figure is drawn against the one or two keys of its index."""
    name = _in_words(figure.name)
    title = f"{name[:1].upper()}{name[1:]} by {' and '.join(keys)}"
    frame = figure.unstack() if len(keys) == 2 else figure.to_frame()
    numeric = pd.api.types.is_numeric_dtype(frame.index)
    frame = frame.sort_index() if numeric else frame
    if len(keys) == 1:
        return [Chart.of(title, frame, keys[0], name, "line" if numeric else "bar")]
    lines = frame.rename(columns=lambda value: f"{keys[1]}={value}")
    return [
        Chart.of(title, lines, keys[0], name, "line" if numeric else "bar"),
        Chart.of(f"{title}, as a grid", frame, keys[0], keys[1], "heatmap"),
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


def _in_words(name: object) -> str:
    return str(name).replace("_", " ")
