"""Each target beside what the run reached, in the terms in which the workbook states it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from cgemig.analysis.series import growth_between
from cgemig.core.arrays import Flags, Floats
from cgemig.core.runs import Move, TargetResult
from cgemig.core.scenario import Scenario, Target
from cgemig.core.wording import AT_BASE_RATES
from cgemig.model.framework.declared import Parameter
from cgemig.study.job import Job
from cgemig.study.rows.shocks import AMOUNTS
from cgemig.study.targets.goals import Goal
from cgemig.study.targets.yearly import held_wages, left_to_hold


def target_results(job: Job) -> tuple[TargetResult, ...]:
    """Each is read from the run that is shown: the baseline's from the baseline, and the rest from
    the scenario. So a target that a later shock or the agents upset shows as a miss."""
    top, rule = job.study.scenario, job.study.settings.migration
    baseline = job.paths.trajectory(top.reference, rule, 0)
    backdrop, found = top.reference.family(), []
    for scenario, goals in job.timetable.goals.items():
        years = (baseline if scenario in backdrop else job.paths.trajectory(top, rule, 0)).years
        if scenario is not top and scenario.baseline and scenario in backdrop:
            continue
        for target, alike in groupby(goals, lambda goal: goal.target):
            if shown := [goal for goal in alike if goal.first < len(years)]:
                goal, last = shown[0], int(min(shown[-1].last, len(years) - 1))
                against = job.paths.trajectory(scenario.baseline or scenario, rule, 0)
                wanted, reached = _measured(goal, years, against.years, last)
                start = goal.move.start if goal.move else goal.first - goal.delay
                steps = range(start, last + 1 - goal.delay)
                move = _move(job, scenario, goal.parameter, goal.gaining, steps)
                moved = _label(goal.parameter, move)
                found.append(TargetResult(scenario.name, target, wanted, reached, moved, move))
        if scenario.baseline is None and scenario in backdrop:
            found += _held_rates(job, scenario, years)
    return tuple(found)


def _held_rates(job: Job, baseline: Scenario, years: Sequence[Floats]) -> Iterator[TargetResult]:
    """Where no row speaks of it, a baseline has this target for unemployment. What is `reached`
    is the widest gap to a market's base rate, in points."""
    plan, goals = job.paths.plan(baseline), job.timetable.goals[baseline]
    base_year = job.study.economy.base_year
    for wage in held_wages(job.calibrated):
        free = [left_to_hold(wage, goals, plan, step) for step in range(len(years))]
        held = np.flatnonzero(np.any(free, axis=1)[1:]) + 1
        for run in np.split(held, np.flatnonzero(np.diff(held) > 1) + 1) if held.size else ():
            steps = run.tolist()
            gap = max(np.abs(years[t] - years[0])[wage.holds][free[t]].max() for t in steps)
            row = Target(
                value=0.0,
                outcome="unemployment",
                measure=AT_BASE_RATES,
                instrument=wage.declared.name,
                start=base_year + steps[0],
                end=base_year + steps[-1],
            )
            move = _move(job, baseline, wage, free[steps[0]], steps)
            yield TargetResult(baseline.name, row, 0.0, 100 * gap, _label(wage, move), move)


def _measured(
    goal: Goal, years: Sequence[Floats], baseline: Sequence[Floats], last: int
) -> tuple[float, float]:
    """This gives what was wanted and reached; for a target by year, in the year furthest off."""
    target = goal.target
    is_mean = goal.is_growth and not (target.series or target.measure == "growth")

    def reached(step: int) -> float:
        origin = goal.origin if is_mean else step - 1

        def growth(path: Sequence[Floats]) -> float:
            ends = goal.reached(path, origin, baseline), goal.reached(path, step, baseline)
            return growth_between(*ends, step - origin)

        if target.measure == "growth_over_baseline":
            return growth(years) - growth(baseline)
        if goal.is_growth:
            return growth(years)
        ours, theirs = (
            np.float64(goal.reached(path, step, baseline)) for path in (years, baseline)
        )
        with np.errstate(all="ignore"):
            by_measure = {
                "level": ours / goal.repricing,
                "difference_from_baseline": (ours - theirs) / goal.repricing,
                "ratio_to_baseline": ours / theirs * (100 if goal.row(step).is_percent else 1),
                "percent_from_baseline": 100 * (ours / theirs - 1),
            }
        return float(by_measure[target.measure])

    steps = [last] if is_mean else range(goal.first, last + 1)
    pairs = np.array([(goal.row(step).value, reached(step)) for step in steps])
    wanted, found = pairs[np.argmax(np.abs(pairs[:, 1] - pairs[:, 0]))]
    return float(wanted), float(found)


def _move(
    job: Job, scenario: Scenario, parameter: Parameter, cells: Flags, steps: Sequence[int]
) -> Move | None:
    """This gives the range of the instrument's moves, against what was inherited."""
    multiplies, base_year = parameter.declared.is_multiplied, job.study.economy.base_year
    gather = np.sum if parameter.declared.unit in AMOUNTS else np.mean
    old, new = (
        np.array([gather(plan.value(parameter, t)[cells]) for t in steps])
        for plan in map(job.paths.plan, (scenario.parent, scenario))
    )
    moved = ~np.isclose(old, new, rtol=1e-12, atol=1e-15)
    if not moved.any():
        return None
    change = new[moved] / old[moved] if multiplies else parameter.scale * (new - old)[moved]
    first, last = (base_year + np.array(steps)[moved][[0, -1]]).tolist()
    return Move(float(change.min()), float(change.max()), bool(multiplies), first, last)


def _label(parameter: Parameter, move: Move | None) -> str:
    """Scripts read this in run.json."""
    if move is None:
        return f"{parameter.declared.name} need not move"
    form = "moves by {}" if parameter.declared.unit in AMOUNTS else "moves by {} points"
    form = "is multiplied by {}" if move.is_factor else form
    ends = dict.fromkeys(f"{float(f'{value:.4g}'):,g}" for value in (move.low, move.high))
    return f"{parameter.declared.name} {form.format(' to '.join(ends))}"
