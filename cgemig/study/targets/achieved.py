"""Each target beside what the run reached, in the terms in which the workbook states it."""

from collections.abc import Sequence

import numpy as np

from cgemig.analysis.series import growth_between
from cgemig.core.arrays import Floats
from cgemig.core.results import TargetResult
from cgemig.study.job import Job
from cgemig.study.plan import Plan
from cgemig.study.shocks import AMOUNTS
from cgemig.study.targets.goals import Goal


def target_results(job: Job) -> tuple[TargetResult, ...]:
    """Each is read from the run that is shown: the baseline's from the baseline, and the rest from
    the scenario. So a target that a later shock or the agents upset shows as a miss."""
    top, rule = job.study.scenario, job.study.settings.migration
    baseline = job.trajectory(top.baseline or top, rule, 0)
    backdrop, found = (top.baseline or top).family(), []
    for scenario, goals in job.timetable.goals.items():
        years = (baseline if scenario in backdrop else job.trajectory(top, rule, 0)).years
        for goal in goals:
            last = int(min(goal.last, len(years) - 1))
            if last >= goal.first and (scenario.baseline is None or scenario not in backdrop):
                before, after = job.plan(scenario.parent), job.plan(scenario)
                against = job.trajectory(scenario.baseline or scenario, rule, 0)
                reached = _measured(goal, years, against.years, last)
                moved = _movement(goal, before, after, last)
                found.append(
                    TargetResult(scenario.name, str(goal.target), goal.target.value, reached, moved)
                )
    return tuple(found)


def _measured(goal: Goal, years: Sequence[Floats], baseline: Sequence[Floats], last: int) -> float:
    """A target that holds year by year shows the year that is furthest from it."""
    measure = goal.target.measure

    def growth(path: Sequence[Floats]) -> float:
        ends = goal.reached(path, goal.origin), goal.reached(path, last)
        return growth_between(*ends, last - goal.origin)

    if measure == "average_growth":
        return growth(years)
    if measure == "growth_over_baseline":
        return growth(years) - growth(baseline)
    steps = range(goal.first, last + 1)
    ours, theirs = (np.array([goal.reached(path, t) for t in steps]) for path in (years, baseline))
    with np.errstate(all="ignore"):
        by_year = {
            "level": ours,
            "difference_from_baseline": ours - theirs,
            "ratio_to_baseline": ours / theirs * (100 if goal.target.is_percent else 1),
            "percent_from_baseline": 100 * (ours / theirs - 1),
        }[measure]
    return float(by_year[np.argmax(np.abs(by_year - goal.target.value))])


def _movement(goal: Goal, before: Plan, after: Plan, last: int) -> str:
    """This gives the range of the instrument's moves, against what was inherited."""
    parameter = goal.parameter
    is_amount = parameter.declared.unit in AMOUNTS
    gather = np.sum if is_amount else np.mean
    old, new = (
        np.array([gather(plan.value(parameter, t)[goal.gaining]) for t in range(last + 1)])
        for plan in (before, after)
    )
    moved = ~np.isclose(old, new, rtol=1e-12, atol=1e-15)
    if not moved.any():
        return f"{goal.target.instrument} need not move"
    if goal.multiplies:
        form, change = "is multiplied by {}", new[moved] / old[moved]
    else:
        form = "moves by {}" if is_amount else "moves by {} points"
        change = parameter.scale * (new - old)[moved]
    ends = dict.fromkeys(f"{float(f'{value:.4g}'):,g}" for value in (change.min(), change.max()))
    return f"{goal.target.instrument} {form.format(' to '.join(ends))}"
