"""How sure a scenario's headline results are, given a range for each uncertain value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError, NoSolution, Place, Problems
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.options import Given
from cgemig.experiments.points import Point, failures_table, points_of
from cgemig.experiments.ranges import Range
from cgemig.experiments.runner import Runner
from cgemig.experiments.sobol import COLUMNS, sobol_design, sobol_indices
from cgemig.experiments.variants import Variation, variant
from cgemig.study.study import Study

NOISE = 1e-7  # an effect this small has no sign
ROUGH = 0.1  # a margin of error beyond which an index only ranks the parameters
MOST_DRAWS = 100_000


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Its runs are the study itself; each range's two ends, one at a time; then the draws."""

    ranges: Sequence[Range]
    source: str  # of the ranges; empty for the defaults
    changes: Sequence[Sequence[Variation]]
    studies: Sequence[Study]

    @property
    def name(self) -> str:
        return f"{self.studies[0].scenario.name}_sensitivity"

    @property
    def first_draw(self) -> int:
        return 1 + 2 * len(self.ranges)


def open_sensitivity(
    study: Study,
    overrides: Given,
    ranges: Sequence[Range],
    source: str,
    samples: int,
    runner: Runner,
) -> Sensitivity:
    """Both ends of every range, and a value between them, are checked before anything is run."""
    problems, checked = Problems(), [study]
    if not ranges:
        problems.add(Place(), "no default range applies here. Give some with --ranges.")
    if samples * (len(ranges) + 2) > MOST_DRAWS:
        problems.add(Place(f"--samples {samples}"), f"that is over {MOST_DRAWS:,} runs.")
    problems.raise_if_any()
    design = sobol_design(len(ranges), samples)
    ends = [[each.at(end)] for each in ranges for end in (0, 1)]
    draws = [[each.at(x) for each, x in zip(ranges, row, strict=True)] for row in design]
    for change in (*ends, *draws[:1]):
        try:
            checked.append(variant(study, overrides, change))
        except InputError as error:
            problems.found += error.problems
    for _ in runner.prepared(checked[: 1 + len(ends)], problems):
        pass
    problems.found = problems.found or list(checked[-1].problems)  # as of a whole number's range
    problems.raise_if_any()
    studies = [*checked, *(variant(study, overrides, draw) for draw in draws[1:])]
    return Sensitivity(ranges, source, [[], *ends, *draws], studies)


def run_sensitivity(plan: Sensitivity, runner: Runner) -> Exhibit:
    study = plan.studies[0]
    (centre,) = points_of(runner, plan.name, [study])
    if centre.failure:
        raise NoSolution(centre.failure)
    points = [centre, *points_of(runner, plan.name, plan.studies[1:])]
    found = pd.DataFrame([p.effects for p in points], columns=list(centre.effects), dtype=float)
    found = found.rename_axis(columns="result")
    failed = np.array([bool(point.failure) for point in points])
    start = plan.first_draw
    counted = slice(start if len(points) > start else 1, None)
    ends = _ends(plan, found)
    tables = [
        _signs(found.iloc[0], found[counted], failed[counted]),
        Table.of("tornado", "Each parameter at its ends, with the others as they are", ends),
    ]
    charts = [
        Chart.of(
            f"{name}: one parameter at a time", ends.loc[name], "", name, "tornado", centre=value
        )
        for name, value in centre.effects.items()
    ]
    rough = False
    if len(points) > start:
        indices = _indices(plan, found[start:])
        rough = bool((indices[COLUMNS["ST_conf"]] > ROUGH).any())
        tables += [_sobol_table(indices), _draws(plan, found, failed)]
        charts += _sobol_charts(indices)
    labels = [", ".join(f"{v.key}={v.shown}" for v in change) for change in plan.changes]
    labels[start:] = [f"draw {n}: {label}" for n, label in enumerate(labels[start:], 1)]
    return Exhibit(
        plan.name,
        f"{study.scenario.name}: how sure are the results?",
        {"runs": len(points), "failed": int(failed.sum())},
        (*tables, *failures_table(labels, points)),
        tuple(charts),
        _notes(plan, points, rough),
        {**study.settings.model_dump(by_alias=True), "ranges": list(map(str, plan.ranges))},
    )


def _ends(plan: Sensitivity, found: pd.DataFrame) -> pd.DataFrame:
    ends, names = found[1 : plan.first_draw], list(map(str, plan.ranges))
    by_result = {
        result: pd.DataFrame(ends[result].to_numpy().reshape(-1, 2), names, ["low", "high"])
        for result in found
    }
    return pd.concat(by_result, names=["result", "parameter"])


def _signs(centre: pd.Series, draws: pd.DataFrame, failed: np.ndarray) -> Table:
    def sign(values: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
        return np.sign(values.mask(values.abs() < NOISE, 0.0))

    kept = sign(draws).eq(sign(centre)).sum()
    frame = pd.DataFrame(
        {
            "central": centre,
            "lowest": draws.min(),
            "5%": draws.quantile(0.05),
            "95%": draws.quantile(0.95),
            "highest": draws.max(),
            "same sign": kept,
            "other sign": int((~failed).sum()) - kept,
            "no solution": int(failed.sum()),
            "keeps its sign, %": 100 * kept / len(draws),
        }
    )
    note = "The share is of all these runs, so one with no solution counts against it."
    return Table.of(
        "signs", f"How often each result keeps its sign, in {len(draws)} runs", frame, note
    )


def _indices(plan: Sensitivity, draws: pd.DataFrame) -> pd.DataFrame:
    keys = [each.key for each in plan.ranges]
    by_result = {
        result: sobol_indices(len(keys), draws[result].to_numpy()).set_axis(keys)
        for result in draws
    }
    return pd.concat(by_result, names=["result", "parameter"])


def _sobol_table(indices: pd.DataFrame) -> Table:
    note = (
        "The share of a result's variance that a parameter explains alone (first order), and in "
        "all, with its interactions (total order). Margins are for 95% confidence. A blank marks "
        "a result that does not vary, or too few samples that solved."
    )
    return Table.of("sobol", "Sobol indices", indices, note)


def _sobol_charts(indices: pd.DataFrame) -> list[Chart]:
    grid = indices[COLUMNS["ST"]].unstack(sort=False).dropna(how="all")
    if grid.empty:
        return []
    title = "The share of each result's variance that a parameter has a part in"
    return [Chart.of(title, grid.T, "parameter", "total Sobol index", "bar")]


def _draws(plan: Sensitivity, found: pd.DataFrame, failed: np.ndarray) -> Table:
    start = plan.first_draw
    rows = [
        {(f"{v.key}, factor" if v.multiplies else v.key): v.value for v in change}
        for change in plan.changes[start:]
    ]
    frame = pd.DataFrame(rows, found.index[start:]).assign(solved=~failed[start:]).join(found)
    return Table.of(
        "draws", "Each draw", frame.set_axis(pd.RangeIndex(1, len(rows) + 1, name="draw"))
    )


def _notes(plan: Sensitivity, points: Sequence[Point], rough: bool) -> tuple[str, ...]:
    failed, scenario = sum(bool(point.failure) for point in points), plan.studies[0].scenario
    failures = (
        f"{failed} of the {len(points)} runs found no solution; the table of failures says why. "
        "Sobol indices leave out each sample that holds one, so they describe only the part of "
        "the ranges that solves."
    )
    source = f"those of {plan.source}" if plan.source else "defaults, which are not estimates"
    what = "effects against the baseline" if scenario.baseline else "the baseline's levels"
    notes = [failures] if failed else []
    notes += [
        f"The ranges are {source}: {', '.join(map(str, plan.ranges))}. Draws are uniform and "
        "independent.",
        f"Results are {what} in {plan.studies[0].last_year}. Each run fits its baseline and its "
        "targets again.",
    ]
    if rough:
        notes.append("Some Sobol indices have wide margins. Raise --samples to narrow them.")
    return (*notes, *points[0].warnings)
