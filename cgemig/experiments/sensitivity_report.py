"""How sure a scenario's headline results are: what the runs of a sensitivity show."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.analysis.variations import range_in_words
from cgemig.core.errors import NoSolution
from cgemig.core.exhibit import Chart, Exhibit, Table
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label
from cgemig.core.words import capitalised
from cgemig.experiments.points import Point, failures_table, points_of
from cgemig.experiments.ranges import Choice
from cgemig.experiments.sensitivity import Sensitivity
from cgemig.experiments.sobol import COLUMNS, sobol_design, sobol_indices
from cgemig.experiments.variants import Variation
from cgemig.study.results.shown import shown_settings
from cgemig.study.runner import Runner

NOISE = 1e-7  # an effect this small has no sign
ROUGH = 0.1  # a margin of error beyond which an index only ranks the parameters
OTHERS = "all other ranges"
HEADINGS = {
    "runs": Label("Runs", "runs", whole=True),
    "failed": Label("With no solution", "runs", whole=True),
    "central": Label("As it stands"),
    "5%": Label("5th percentile"),
    "95%": Label("95th percentile"),
    "keeps its sign, %": Label("Keeps its sign, %", whole=True),
    "low": Label("At the first end"),
    "high": Label("At the second end"),
}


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
    labels = Labels(centre.labels_in(study.last_year) | HEADINGS)
    ends, flips = _ends(plan, found), _flips(plan, found)
    tables = [
        _signs(found.iloc[0], found.iloc[counted], failed[counted], labels),
        *_flips_table(plan, flips, labels),
        _ranges_table(plan),
        _ends_table(plan, ends, labels),
    ]
    moving = [name for name in found if found[name].max() - found[name].min() > NOISE]
    charts = [_tornado(plan, ends.loc[name], labels[name], centre.effects[name]) for name in moving]
    rough = False
    if draws:
        indices = _indices(groups, found[start:])
        rough = bool((indices[COLUMNS["ST_conf"]] > ROUGH).any())
        tables += [
            _sobol_table(plan, indices, labels),
            _draws(plan, draws, found[start:], failed[start:], labels),
        ]
        charts += _sobol_charts(plan, indices, labels)
    runs = [[], *([end] for end in plan.ends), *draws]
    typed = [", ".join(map(str, run)) for run in runs]
    typed[start:] = [f"draw {n}: {run}" for n, run in enumerate(typed[start:], 1)]
    changes = [[plan.assumptions.varied(variation) for variation in run] for run in runs]
    return Exhibit(
        plan.name,
        "How far the results depend on the assumptions",
        {"runs": len(points), "failed": int(failed.sum())},
        (*tables, *failures_table(changes, points, typed)),
        tuple(charts),
        _notes(plan, points, rough),
        {**shown_settings(study.settings), "ranges": list(map(str, plan.ranges))},
        summary=tuple(_summary(plan, found, flips, labels)),
        labels=labels,
        meanings={**plan.assumptions.meanings, "ranges": "ranges tried"},
        changes=plan.assumptions.changes,
        subject=plan.assumptions.scenario,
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


def _by_result(
    name: str,
    title: str,
    frame: pd.DataFrame,
    labels: Labels,
    assumptions: Mapping[str, str],
    note: str = "",
) -> Table:
    """Each row is a result and an assumption, whose code `assumptions` puts in words."""
    rows = [f"{labels[result].heading}, {assumptions[code]}" for result, code in frame.index]
    table = labels.table(name, title, frame, note, rows, "Result, and assumption")
    return replace(table, mixed_units=True)


def _flips_table(plan: Sensitivity, flips: pd.DataFrame, labels: Labels) -> list[Table]:
    if flips.empty:
        return []
    ends = dict(zip(map(str, plan.ends), plan.ends_in_words, strict=True))
    return [
        _by_result("flips", "Assumptions that alone change a result's sign", flips, labels, ends)
    ]


def _summary(
    plan: Sensitivity, found: pd.DataFrame, flips: pd.DataFrame, labels: Labels
) -> Iterator[str]:
    ends = found[1 : plan.first_draw].set_axis([f"with {end}" for end in plan.ends_in_words])
    words = dict(zip(map(str, plan.ends), plan.ends_in_words, strict=True))
    if flips.empty:
        yield "No one assumption, at either end of its range, changes a result's sign."
    for name in found:
        label, centre = labels[name], found[name].iloc[0]
        line = f"{label.subject}: {label.written(centre)}."
        moved = ends[name].dropna()
        moved = moved[[not label.is_one_number(centre, value) for value in moved]]
        if len(moved):
            tried = pd.concat([pd.Series({"as it stands": centre}), moved])
            line += f" With one assumption changed, it is {range_in_words(tried, label)}."
        if len(drawn := found[name][plan.first_draw :].dropna()):
            line += f" With all changed at once, 90% of draws {_band(drawn, label)}."
        # A sign that turns within the rounding of a sentence is left to the table.
        turning = [
            f"{words[end]} ({label.written(value)})"
            for (result, end), value in flips["with it"].items()
            if result == name and not label.is_one_number(centre, value)
        ]
        if turning:
            line += f" Its sign changes with {'; and with '.join(turning)}."
        yield line


def _band(draws: pd.Series, label: Label) -> str:
    low, high = draws.quantile([0.05, 0.95])
    if label.is_one_number(low, high):
        return f"give {label.written(high)}"
    return f"lie between {label.digits(low)} and {label.written(high)}"


def _ranges_table(plan: Sensitivity) -> Table:
    title = "The assumptions, and the ranges tried"
    names = [plan.assumptions.words(each.key) for each in plan.ranges]
    typed = pd.Index(list(map(str, plan.ranges)), name="assumption")
    tried = {
        "Range": [plan.tried(each) for each in plan.ranges],
        "Distribution": [each.distribution for each in plan.ranges],
    }
    table = Labels().table(
        "ranges", title, pd.DataFrame(tried, typed), rows=[*map(capitalised, names)]
    )
    return replace(table, coded=Table.of("ranges", title, pd.DataFrame({"meaning": names}, typed)))


def _ends_table(plan: Sensitivity, ends: pd.DataFrame, labels: Labels) -> Table:
    title = "Each assumption at its ends, with the others as they are"
    ranges = dict(zip(map(str, plan.ranges), plan.ranges_in_words, strict=True))
    return replace(_by_result("tornado", title, ends, labels, ranges), folded=True)


def _tornado(plan: Sensitivity, ends: pd.DataFrame, label: Label, centre: float) -> Chart:
    names = [capitalised(words) for words in plan.ranges_in_words]
    frame = ends.set_axis(names).rename(columns=lambda end: HEADINGS[end].words)
    title = f"{label.words}: one assumption at a time"
    return Chart.of(title, frame, "", label.axis, "tornado", centre=centre)


def _ends(plan: Sensitivity, found: pd.DataFrame) -> pd.DataFrame:
    ends, names = found[1 : plan.first_draw], list(map(str, plan.ranges))
    by_result = {
        result: pd.DataFrame(ends[result].to_numpy().reshape(-1, 2), names, ["low", "high"])
        for result in found
    }
    return pd.concat(by_result, names=["result", "parameter"])


def _signs(centre: pd.Series, draws: pd.DataFrame, failed: np.ndarray, labels: Labels) -> Table:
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
    title = f"How often each result keeps its sign, in {len(draws)} runs"
    table = labels.table(
        "signs", title, frame, note, [labels[name].heading for name in frame.index]
    )
    return replace(table, mixed_units=True)


def _indices(groups: Sequence[str], draws: pd.DataFrame) -> pd.DataFrame:
    keys = list(dict.fromkeys(groups))
    by_result = {
        result: sobol_indices(len(keys), draws[result].to_numpy()).set_axis(keys)
        for result in draws
    }
    return pd.concat(by_result, names=["result", "parameter"])


def _groups_in_words(plan: Sensitivity) -> dict[str, str]:
    return {each.key: plan.assumptions.words(each.key) for each in plan.ranges} | {OTHERS: OTHERS}


def _sobol_table(plan: Sensitivity, indices: pd.DataFrame, labels: Labels) -> Table:
    note = (
        "The share of a result's variance that a parameter explains alone (first order), and in "
        "all, with its interactions (total order). Margins are for 95% confidence. A blank marks "
        "a result that does not vary, or too few samples that solved."
    )
    return _by_result("sobol", "Sobol indices", indices, labels, _groups_in_words(plan), note)


def _sobol_charts(plan: Sensitivity, indices: pd.DataFrame, labels: Labels) -> list[Chart]:
    grid = indices[COLUMNS["ST"]].unstack(sort=False).dropna(how="all")
    if grid.empty:
        return []
    title = "The share of each result's variance that an assumption has a part in"
    worded = grid.rename(index=lambda name: labels[name].words, columns=_groups_in_words(plan))
    return [Chart.of(title, worded.T, "", "total Sobol index", "bar")]


def _draws(
    plan: Sensitivity,
    draws: Sequence[Sequence[Variation]],
    found: pd.DataFrame,
    failed: np.ndarray,
    labels: Labels,
) -> Table:
    def heading(variation: Variation) -> str:
        return f"{variation.key}, factor" if variation.multiplies else variation.key

    typed = pd.DataFrame([{heading(v): v.value for v in draw} for draw in draws], found.index)
    coded = typed.assign(solved=~failed).join(found)
    coded = coded.set_axis(pd.RangeIndex(1, len(draws) + 1, name="draw"))
    shown, labels = coded.copy(), Labels(labels)
    for variations, uncertain in zip(zip(*draws, strict=True), plan.ranges, strict=True):
        first = variations[0]
        unit = "factor on its value" if first.multiplies else ""
        labels[heading(first)] = Label(plan.assumptions.words(first.key), unit)
        if isinstance(uncertain, Choice):
            shown[heading(first)] = [plan.assumptions.varied(v).shown_value for v in variations]
    table = labels.table("draws", "Each draw", shown)
    return replace(table, folded=True, coded=Table.of("draws", table.title, coded))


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
