"""How sure a scenario's headline results are, given a range for each uncertain value."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cgemig.core.errors import InputError, NoSolution, Place, Problems
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.labels import Label
from cgemig.core.options import Given
from cgemig.core.words import joined
from cgemig.experiments.measures import Measure, named_rows
from cgemig.experiments.points import Point, failures_table, points_of
from cgemig.experiments.ranges import Uncertain
from cgemig.experiments.runner import Runner
from cgemig.experiments.sobol import COLUMNS, sobol_design, sobol_indices
from cgemig.experiments.variants import Variation, variant
from cgemig.study.shown import shown_settings
from cgemig.study.study import Study
from cgemig.workbooks.scenario.cells import setting_name

NOISE = 1e-7  # an effect this small has no sign
ROUGH = 0.1  # a margin of error beyond which an index only ranks the parameters
MOST_DRAWS = 100_000
MOST_INDICES = 7  # under the default ranges, since each index costs a run in every sample
OTHERS = "all other ranges"


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Its runs are the study itself; each range's two ends, one at a time; then the draws."""

    study: Study
    overrides: Given
    ranges: Sequence[Uncertain]
    source: str  # of the ranges; empty for the defaults
    samples: int

    @property
    def name(self) -> str:
        return f"{self.study.scenario.name}_sensitivity"

    @property
    def ends(self) -> list[Variation]:
        return [each.at(end) for each in self.ranges for end in (0, 1)]

    @property
    def first_draw(self) -> int:
        return 1 + 2 * len(self.ranges)

    @property
    def indices(self) -> int:
        return len(self.ranges) if self.source else min(len(self.ranges), MOST_INDICES)

    @property
    def runs(self) -> int:
        return self.first_draw + self.samples * (self.indices + 2)

    def drawn(self, shares: Iterable[float]) -> list[Variation]:
        return [each.at(share) for each, share in zip(self.ranges, shares, strict=True)]

    def varied(self, change: Sequence[Variation]) -> Study:
        return variant(self.study, self.overrides, change)


def open_sensitivity(
    study: Study,
    overrides: Given,
    ranges: Sequence[Uncertain],
    source: str,
    samples: int,
    runner: Runner,
) -> Sensitivity:
    """Both ends of every stated range, and a value between them, are checked before any run."""
    plan = Sensitivity(study, overrides, ranges, source, samples)
    problems, checked = Problems(), [study]
    if not ranges:
        problems.add(Place(), "no default range applies here. Give some with --ranges.")
    if plan.runs > MOST_DRAWS:
        problems.add(Place(f"--samples {samples}"), f"that is over {MOST_DRAWS:,} runs.")
    problems.raise_if_any()
    ends = [[end] for end in plan.ends] if source else []
    draws = map(plan.drawn, sobol_design([each.key for each in ranges], samples)[:1])
    for change in (*ends, *draws):
        try:
            checked.append(plan.varied(change))
        except InputError as error:
            problems.found += error.problems
    for _ in runner.prepared(checked[: 1 + len(ends)], problems):
        pass
    problems.found = problems.found or list(checked[-1].problems)  # as of a whole number's range
    problems.raise_if_any()
    return plan


def run_sensitivity(plan: Sensitivity, runner: Runner) -> Exhibit:
    study, start = plan.study, plan.first_draw
    (centre,) = points = points_of(runner, plan.name, [study])
    if centre.failure:
        raise NoSolution(centre.failure)
    points += points_of(runner, plan.name, [plan.varied([end]) for end in plan.ends])
    groups = _groups(plan, _effects(points))
    draws = [plan.drawn(row) for row in sobol_design(groups, plan.samples)]
    points += points_of(runner, f"{plan.name} (draws)", [plan.varied(draw) for draw in draws])
    found, failed = _effects(points), np.array([bool(point.failure) for point in points])
    # An end that is the study as it stands tests nothing.
    tested = [i for i in range(1, start) if points[i].effects != centre.effects]
    counted = list(range(start, len(points))) or tested or list(range(1, start))
    ends, flips = _ends(plan, found), _flips(plan, found)
    tables = [
        _signs(found.iloc[0], found.iloc[counted], failed[counted]),
        *_flips_table(flips),
        _ranges_table(plan),
        Table.of("tornado", "Each parameter at its ends, with the others as they are", ends),
    ]
    measures = [Measure(name, str(study.last_year)) for name in found]
    charts = [_tornado(measure, ends, centre.effects[measure.heading]) for measure in measures]
    rough = False
    if draws:
        indices = _indices(groups, found[start:])
        rough = bool((indices[COLUMNS["ST_conf"]] > ROUGH).any())
        tables += [_sobol_table(indices), _draws(draws, found[start:], failed[start:])]
        charts += _sobol_charts(indices)
    labels = ["", *map(str, plan.ends), *(", ".join(map(str, draw)) for draw in draws)]
    labels[start:] = [f"draw {n}: {label}" for n, label in enumerate(labels[start:], 1)]
    summary = tuple(_summary(plan, measures, found, flips))
    return Exhibit(
        plan.name,
        f"{study.scenario.name}: how sure are the results?",
        {"runs": len(points), "failed": int(failed.sum())},
        (*tables, *failures_table(labels, points)),
        tuple(charts),
        (*summary, *_notes(plan, points, rough)),
        {**shown_settings(study.settings), "ranges": list(map(str, plan.ranges))},
        summary=summary,
        labels={"runs": Label("Runs", "runs", 0), "failed": Label("With no solution", "runs", 0)},
        meanings={**study.settings.meanings(), "ranges": "the range tried for each value"},
        overrides=study.overrides,
    )


def _effects(points: Sequence[Point]) -> pd.DataFrame:
    """A result that a run lacks, as full employment lacks unemployment, is 0 there."""
    none = dict.fromkeys(points[0].effects, 0.0)
    rows = [{} if point.failure else {**none, **point.effects} for point in points]
    return pd.DataFrame(rows, columns=list(none), dtype=float).rename_axis(columns="result")


def _groups(plan: Sensitivity, found: pd.DataFrame) -> list[str]:
    """The ranges that move the results most get an index each, and the rest share one."""
    keys = [each.key for each in plan.ranges]
    if len(keys) == plan.indices:
        return keys
    moves = (found[1:] - found.iloc[0]).abs()
    weights = (moves / moves.max().clip(lower=NOISE)).sum(axis=1).to_numpy().reshape(-1, 2)
    leading = np.argsort(-weights.max(axis=1), kind="stable")[: plan.indices - 1]
    return [key if i in leading else OTHERS for i, key in enumerate(keys)]


def _sign(values: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return np.sign(values.mask(values.abs() < NOISE, 0.0))


def _flips(plan: Sensitivity, found: pd.DataFrame) -> pd.DataFrame:
    """Each of these ends alone turns a result's sign round."""
    centre, ends = found.iloc[0], found[1 : plan.first_draw].set_axis(list(map(str, plan.ends)))
    is_turned = _sign(ends) * _sign(centre) < 0
    rows = [
        (result, end, centre[result], value)
        for result in found
        for end, value in ends[result][is_turned[result]].items()
    ]
    columns = ["result", "assumption", "central", "with it"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2])


def _flips_table(flips: pd.DataFrame) -> list[Table]:
    title = "Assumptions that alone change a result's sign"
    return [] if flips.empty else [Table.of("flips", title, flips)]


def _summary(
    plan: Sensitivity, measures: Sequence[Measure], found: pd.DataFrame, flips: pd.DataFrame
) -> Iterator[str]:
    ends = found[1 : plan.first_draw].set_axis(list(map(str, plan.ends)))
    turned = dict(iter(flips["with it"].groupby("result")))
    for measure in measures:
        name, written = measure.heading, measure.written
        line = f"{measure.subject}: {written(found[name].iloc[0])}."
        if len(tried := ends[name].dropna()):
            line += f" With one assumption changed, it is {measure.range_of(tried, 'with')}."
        if len(drawn := found[name][plan.first_draw :].dropna()):
            low, high = map(written, drawn.quantile([0.05, 0.95]))
            line += f" With all changed at once, 90% of draws lie between {low} and {high}."
        if name in turned:
            each = [f"{end} ({written(value)})" for (_, end), value in turned[name].items()]
            line += f" Its sign changes with {'each of ' if each[1:] else ''}{joined(each)}, alone."
        yield line
    if flips.empty:
        yield "No one assumption, at either end of its range, changes a result's sign."


def _ranges_table(plan: Sensitivity) -> Table:
    rows, settings = named_rows(plan.study), plan.study.settings.meanings()
    meanings = {
        str(each): rows.get(each.key) or settings.get(setting_name(each.key), "")
        for each in plan.ranges
    }
    frame = pd.Series(meanings, name="meaning").rename_axis("assumption").to_frame()
    note = "A value such as x0.5 is that factor on the study's own."
    return Table.of("ranges", "The assumptions, and the ranges tried", frame, note)


def _tornado(measure: Measure, ends: pd.DataFrame, centre: float) -> Chart:
    name = measure.heading
    title = f"{name}: one parameter at a time"
    return measure.labelled(Chart.of(title, ends.loc[name], "", name, "tornado", centre=centre))


def _ends(plan: Sensitivity, found: pd.DataFrame) -> pd.DataFrame:
    ends, names = found[1 : plan.first_draw], list(map(str, plan.ranges))
    by_result = {
        result: pd.DataFrame(ends[result].to_numpy().reshape(-1, 2), names, ["low", "high"])
        for result in found
    }
    return pd.concat(by_result, names=["result", "parameter"])


def _signs(centre: pd.Series, draws: pd.DataFrame, failed: np.ndarray) -> Table:
    kept = _sign(draws).eq(_sign(centre)).sum()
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


def _indices(groups: Sequence[str], draws: pd.DataFrame) -> pd.DataFrame:
    keys = list(dict.fromkeys(groups))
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


def _draws(draws: Sequence[Sequence[Variation]], found: pd.DataFrame, failed: np.ndarray) -> Table:
    rows = [
        {(f"{v.key}, factor" if v.multiplies else v.key): v.value for v in change}
        for change in draws
    ]
    frame = pd.DataFrame(rows, found.index).assign(solved=~failed).join(found)
    return Table.of(
        "draws", "Each draw", frame.set_axis(pd.RangeIndex(1, len(rows) + 1, name="draw"))
    )


def _notes(plan: Sensitivity, points: Sequence[Point], rough: bool) -> tuple[str, ...]:
    failed, scenario = sum(bool(point.failure) for point in points), plan.study.scenario
    failures = (
        f"{failed} of the {len(points)} runs found no solution; the table of failures says why. "
        "Sobol indices leave out each sample that holds one, so they describe only the part of "
        "the ranges that solves."
    )
    source = f"those of {plan.source}" if plan.source else "defaults, which are not estimates"
    what = "effects against the baseline" if scenario.baseline else "the baseline's levels"
    notes = [failures] if failed else []
    notes += [
        f"The ranges are {source}. Draws are independent, and uniform where the table of "
        "assumptions says nothing else.",
        f"Results are {what} in {plan.study.last_year}. Each run fits its baseline and its "
        "targets again.",
    ]
    if not plan.samples:
        notes.append(
            "Each run changes one assumption. Several together can change a sign that none changes "
            "alone; --samples varies them all at once."
        )
    elif plan.indices < len(plan.ranges):
        notes.append(
            f"Every range varies in the draws. The {plan.indices - 1} that move the results most "
            "have a Sobol index each, and the rest share one. Ranges given with --ranges have one "
            "each."
        )
    if rough:
        notes.append("Some Sobol indices have wide margins. Raise --samples to narrow them.")
    return (*notes, *points[0].warnings)
