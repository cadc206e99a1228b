"""One scenario at every point of a grid of settings, or of the values of named rows."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import pandas as pd

from cgemig.analysis.variations import Grid
from cgemig.core.errors import InputError, NoSolution, Place, Problems
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.folders import portable_names
from cgemig.core.labelled import Labels
from cgemig.core.labels import Change
from cgemig.core.options import Given
from cgemig.experiments.assumptions import Assumptions
from cgemig.experiments.points import MIGRATION_LABELS, Figures, Point, failures_table, points_of
from cgemig.experiments.variants import Variation, variant
from cgemig.study.results.shown import is_path, shown_settings
from cgemig.study.runner import Runner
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
    points = points_of(runner, sweep.name, sweep.variants)
    typed = [", ".join(map(str, point)) for point in sweep.grid]
    if all(point.failure for point in points):
        raise NoSolution(f"No run of the sweep solves. At {typed[0]}: {points[0].failure}")
    assumptions = Assumptions(sweep.study)
    grid = _grid(sweep, assumptions)
    last_years = {point.years[-1] for point in points if point.years}
    year = str(*last_years) if len(last_years) == 1 else "the last year"
    labels = Labels(item for point in points for item in point.labels.items())
    dated = Labels(item for point in points for item in point.labels_in(year).items())
    effects = grid.frame(point.effects for point in points)
    return Exhibit(
        sweep.name,
        f"Results by {grid.varied}",
        tables=(
            *_tables(sweep, grid, points, Labels(labels | MIGRATION_LABELS), year),
            *failures_table(grid.points, points, typed),
        ),
        charts=(
            *_frontier(points, effects, labels),
            *grid.charts(effects, dated),
            *_paths(grid, points, labels),
        ),
        notes=_notes(grid, points),
        settings={**shown_settings(sweep.study.settings), **grid.values},
        summary=tuple(grid.ranges(effects, dated)),
        meanings=assumptions.meanings,
        changes=assumptions.changes,
        subject=assumptions.scenario,
    )


def _grid(sweep: Sweep, assumptions: Assumptions) -> Grid:
    """A key whose values are all numbers, and all different, gets an axis of numbers."""
    axes: list[list[Change]] = []
    for variations in zip(*sweep.grid, strict=True):
        axis = [assumptions.varied(variation) for variation in variations]
        typed = pd.Series([change.value for change in axis])
        with suppress(ValueError):
            if (numbers := pd.to_numeric(typed)).nunique() == typed.nunique():
                axis = [replace(c, value=x) for c, x in zip(axis, numbers.tolist(), strict=True)]
        axes.append(axis)
    return Grid(list(zip(*axes, strict=True)))


def _tables(
    sweep: Sweep, grid: Grid, points: Sequence[Point], labels: Labels, year: str
) -> list[Table]:
    def table(name: str, title: str, rows: list[Figures], note: str = "") -> list[Table]:
        frame = grid.frame(rows)
        return [] if frame.empty else [grid.table(name, title, frame, labels, note)]

    has_baseline = bool(sweep.study.scenario.baseline)
    what = "Effects against the baseline" if has_baseline else "The baseline"
    tables = table("sweep", f"{what} in {year}", [point.effects for point in points])
    note = "Net benefit and the gain of the poor, above, are present values with no weights."
    tables += table("choices", "The amounts chosen", [point.chosen for point in points], note)
    tables += table("spread", "Standard deviation across runs", [p.spread for p in points])
    if any(setting_name(key).startswith("migration") for key in grid.keys):
        tables += table("migration", "Migration over all years", [p.migration for p in points])
    if has_baseline:
        tables += table("scenario", f"The scenario in {year}", [p.scenario for p in points])
        tables += table("baseline", f"The baseline in {year}", [p.baseline for p in points])
    return tables


def _frontier(points: Sequence[Point], effects: pd.DataFrame, labels: Labels) -> list[Chart]:
    """Where each run makes its own choice, the nation's gain is drawn against that of the poor."""
    names = max((point.frontier for point in points), key=len)
    if len(names) < 2:
        return []
    nation, poor = names
    frame = effects[[nation, poor]].dropna().set_index(poor).sort_index()
    return [labels.chart("The frontier between net benefit and the poor's gain", frame)]


def _paths(grid: Grid, points: Sequence[Point], labels: Labels) -> list[Chart]:
    """Real GDP and welfare are drawn through the years, with a line for each point."""
    shown = {name: p for name, p in zip(grid.short_names, points, strict=True) if len(p.years) > 1}
    if not 0 < len(shown) <= MOST_PATHS:
        return []
    charts, note = [], f"Colours: {grid.varied}."
    for name in list(next(iter(shown.values())).paths)[:2]:
        lines = {
            key: pd.Series(p.paths[name], p.years) for key, p in shown.items() if name in p.paths
        }
        title = f"{labels[name].words}, year by year"
        charts.append(Chart.of(title, pd.DataFrame(lines), "Year", labels[name].axis, note=note))
    return charts


def _notes(grid: Grid, points: Sequence[Point]) -> tuple[str, ...]:
    notes = (
        "Each run has its own baseline, fitted again under the same settings.",
        *grid.notes([None if point.failure else point.warnings for point in points]),
    )
    failed = sum(bool(point.failure) for point in points)
    failures = (
        f"{failed} of the {len(points)} runs found no solution; the table of failures says why."
    )
    return (failures, *notes) if failed else notes
