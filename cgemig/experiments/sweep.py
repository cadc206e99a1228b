"""One scenario at every point of a grid of settings, or of the values of named rows."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import pandas as pd

from cgemig.analysis.variations import charts_by, merged_notes
from cgemig.core.errors import InputError, NoSolution, Place, Problems
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.folders import portable_names
from cgemig.core.labels import Label
from cgemig.core.options import Given
from cgemig.experiments.measures import Measure, named_rows
from cgemig.experiments.points import (
    GAIN_OF_THE_POOR,
    NET_BENEFIT,
    Figures,
    Point,
    failures_table,
    points_of,
)
from cgemig.experiments.runner import Runner
from cgemig.experiments.variants import Variation, variant
from cgemig.study.shown import is_path, shown_settings
from cgemig.study.study import LINKS, Study, open_study
from cgemig.workbooks.scenario.cells import setting_name

MOST_POINTS = 10_000
MOST_PATHS = 12  # in one chart
Varied = Mapping[str, tuple[Sequence[str], Place]]  # key -> its values as typed, and where


@dataclass(frozen=True, eq=False)
class Sweep:
    study: Study
    grid: Sequence[Sequence[Variation]]
    variants: Sequence[Study]

    @property
    def name(self) -> str:
        return f"{self.study.scenario.name}_sweep"

    @property
    def keys(self) -> list[str]:
        return [variation.key for variation in self.grid[0]]

    @property
    def labels(self) -> list[str]:
        return [", ".join(map(str, point)) for point in self.grid]


def open_sweep(
    name: str, overrides: Given, varied: Varied, runner: Runner, reports: Path | None = None
) -> Sweep:
    """Every point is checked before any is run."""
    problems, seen = Problems(), set(map(setting_name, overrides))
    for key, (_, place) in varied.items():
        if setting_name(key) in seen:
            problems.add(place, f"{key} is already set or varied. Drop one of the two.")
        seen.add(setting_name(key))
    axes = [_axis(key, texts, place) for key, (texts, place) in varied.items()]
    if (count := math.prod(map(len, axes))) > MOST_POINTS:
        problems.add(Place("--vary"), f"that is {count:,} runs. Give at most {MOST_POINTS:,}.")
    problems.raise_if_any()
    study, grid, variants = open_study(name, overrides, reports), list(product(*axes)), []
    for point in grid:
        try:
            # Other data or workbooks come first, since a factor acts on the values in them.
            sources = {v.key: (v.value, v.place) for v in point if v.key in (*LINKS, "data")}
            start = open_study(name, {**overrides, **sources}, reports) if sources else study
            variants.append(variant(start, overrides, point))
        except InputError as error:
            problems.found += error.problems
    for _ in runner.prepared(variants, problems):
        pass
    problems.raise_if_any()
    return Sweep(study, grid, variants)


def _axis(key: str, texts: Sequence[str], place: Place) -> list[Variation]:
    axis = [_typed(key, text, place) for text in texts]
    names = portable_names(text for text in texts if is_path(key, text))
    return [replace(each, label=names.get(str(each.value), "")) for each in axis]


def _typed(key: str, text: str, place: Place) -> Variation:
    """x1.5 multiplies the study's own value."""
    with suppress(ValueError):
        if text[0] in "xX" and math.isfinite(factor := float(text[1:])):
            return Variation(key, factor, place, multiplies=True)
    return Variation(key, text, place)


def run_sweep(sweep: Sweep, runner: Runner) -> Exhibit:
    points, labels, keys = points_of(runner, sweep.name, sweep.variants), sweep.labels, sweep.keys
    if all(point.failure for point in points):
        raise NoSolution(f"No run of the sweep solves. At {labels[0]}: {points[0].failure}")
    index, scenario = _index(sweep), sweep.study.scenario
    last_years = {point.years[-1] for point in points if point.years}
    year = str(*last_years) if len(last_years) == 1 else "the last year"

    def table(name: str, title: str, rows: list[Figures], note: str = "") -> list[Table]:
        frame = pd.DataFrame(rows, index, dtype=float)
        return [] if frame.empty else [Table.of(name, title, frame, note)]

    what = "Effects against the baseline" if scenario.baseline else "The baseline"
    tables = table("sweep", f"{what} in {year}", [point.effects for point in points])
    note = "Net benefit and the gain of the poor, above, are present values with no weights."
    tables += table("choices", "The amounts chosen", [point.chosen for point in points], note)
    tables += table("spread", "Standard deviation across runs", [p.spread for p in points])
    if any(setting_name(key).startswith("migration") for key in keys):
        note = "The elasticity of moves to the ratio of wages, and the workers who move in all."
        tables += table("migration", "Migration", [point.migration for point in points], note)
    if scenario.baseline:
        tables += table("scenario", f"The scenario in {year}", [p.scenario for p in points])
        tables += table("baseline", f"The baseline in {year}", [p.baseline for p in points])
    # Rounded, or a chart would magnify the solver's last digits.
    effects = pd.DataFrame([point.effects for point in points], index, dtype=float).round(9)
    measures, rows = [Measure(name, year) for name in effects], named_rows(sweep.study)
    axes = {key: Label(f"{key}: {rows[key]}") for key in keys if key in rows}
    charts = [
        measure.labelled(chart)
        for measure in (measures if len(keys) < 3 else ())
        for chart in charts_by(effects[measure.heading], keys, axes)
    ]
    by_run = effects.set_axis(labels)
    return Exhibit(
        sweep.name,
        f"{scenario.name}, by {' and '.join(keys)}",
        tables=(*tables, *failures_table(labels, points)),
        charts=(*_frontier(effects), *charts, *_paths(labels, points)),
        notes=_notes(labels, points),
        settings={
            **shown_settings(sweep.study.settings),
            **{key: list(dict.fromkeys(index.get_level_values(key))) for key in keys},
        },
        summary=tuple(f"{m.subject}: {m.range_of(by_run[m.heading], 'at')}." for m in measures),
        labels={name: Label(name) for point in points for name in point.baseline},  # for decimals
        meanings=rows | sweep.study.settings.meanings(),
        overrides=sweep.study.overrides,
    )


def _frontier(effects: pd.DataFrame) -> list[Chart]:
    """Where each run makes its own choice, the nation's gain is drawn against that of the poor."""
    axes = [name for name in effects if name.startswith((NET_BENEFIT, GAIN_OF_THE_POOR))]
    if len(axes) < 2:
        return []
    frame = effects[axes].dropna().set_index(axes[1]).sort_index()
    return [Chart.of("The frontier between net benefit and the poor's gain", frame, *axes[::-1])]


def _index(sweep: Sweep) -> pd.Index:
    """A key whose values are all numbers gets an axis of numbers."""
    frame = pd.DataFrame([[v.shown for v in point] for point in sweep.grid], columns=sweep.keys)
    for key in frame:
        with suppress(ValueError):
            numbers = pd.to_numeric(frame[key])
            frame[key] = numbers if numbers.nunique() == frame[key].nunique() else frame[key]
    return frame.set_index(sweep.keys).index


def _paths(labels: Sequence[str], points: Sequence[Point]) -> list[Chart]:
    """Real GDP and welfare are drawn through the years, with a line for each point."""
    shown = {label: p for label, p in zip(labels, points, strict=True) if len(p.years) > 1}
    if not 0 < len(shown) <= MOST_PATHS:
        return []
    charts = []
    for name in list(next(iter(shown.values())).paths)[:2]:
        lines = {
            key: pd.Series(p.paths[name], p.years) for key, p in shown.items() if name in p.paths
        }
        chart = Chart.of(f"{name}, year by year", pd.DataFrame(lines), "Year", name)
        charts.append(Measure(name).labelled(chart))
    return charts


def _notes(labels: Sequence[str], points: Sequence[Point]) -> tuple[str, ...]:
    solved = {label: p.warnings for label, p in zip(labels, points, strict=True) if not p.failure}
    failed = len(points) - len(solved)
    notes = (
        "Each run has its own baseline, fitted again under the same settings.",
        *merged_notes(solved),
    )
    failures = (
        f"{failed} of the {len(points)} runs found no solution; the table of failures says why."
    )
    return (failures, *notes) if failed else notes
