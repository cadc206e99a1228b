"""Rows that are valid, but may not do what their writer meant. Each gives a warning."""

from collections.abc import Iterator, Sequence
from itertools import product

from cgemig.core.scenario import Scenario, Shock
from cgemig.model.framework.declared import Unit
from cgemig.study.rows.shocks import Change
from cgemig.study.study import Study
from cgemig.study.targets.goals import NEEDS_NO_BASELINE, Goal


def caveats(changes: Sequence[Change]) -> list[str]:
    """A parameter may have something to tell the reader of any scenario that raises it."""
    return [
        c.parameter.declared.caveat for c in changes if c.parameter.declared.caveat and _raises(c)
    ]


def _raises(change: Change) -> bool:
    base = change.parameter.base[change.cells]
    before = base.sum() if change.parameter.declared.unit == Unit.MONEY else base.mean()
    after = {"set": change.amount, "add": before + change.amount}
    return bool(after.get(change.shock.change, before * change.amount) > before)


def reset(
    workbook: Scenario, goals: Sequence[Goal], baseline: Scenario, fitted: Sequence[Goal]
) -> list[str]:
    """An inherited workbook that fits the baseline's outcomes anew is probably a later baseline."""
    outcomes = dict.fromkeys(
        ours.target.outcome
        for ours, theirs in product(goals, fitted)
        if ours.target.measure in NEEDS_NO_BASELINE
        and ours.outcome is theirs.outcome
        and (ours.cells & theirs.cells).any()
    )
    if not outcomes:
        return []
    return [
        f"{workbook.name} resets the targets of {baseline.name} for {', '.join(outcomes)}, and "
        f"that is counted in this scenario's effects. If {workbook.name} is an updated baseline, "
        "set is_baseline to yes in it."
    ]


def compounded(changes: Sequence[Change], inherited: Sequence[Change]) -> Iterator[str]:
    """`grow` builds on the inherited path, and does not replace its trend."""
    trends = [c for c in inherited if c.shock.change == "grow" and c.shock.value]
    warned = set[Shock]()  # one year stands for a series
    for change in (change for change in changes if change.shock.change == "grow"):
        earlier = next((trend for trend in trends if _overlap(change, trend)), None)
        if earlier and change.row not in warned:
            warned.add(change.row)
            ours, theirs = change.shock.value, earlier.shock.value
            yield (
                f"{change.shock.place('value')}: this {ours:g}% a year comes on top of the "
                f"{theirs:g}% that {change.shock.parameter} inherits. For {ours:g}% in all, "
                f"write {100 * (change.amount / earlier.amount - 1):.3f}."
            )


def _overlap(one: Change, other: Change) -> bool:
    at_once = all(a.stop is None or a.stop > b.first for a, b in ((one, other), (other, one)))
    return at_once and _same_cells(one, other)


def _same_cells(one: Change, other: Change) -> bool:
    return one.parameter is other.parameter and bool((one.cells & other.cells).any())


def cancelled(changes: Sequence[Change], goals: Sequence[Goal]) -> list[str]:
    return [
        f"{change.shock.place('parameter')}: a target in the same workbook sets "
        f"{goal.target.instrument}, and so undoes some or all of this shock. To see the shock's "
        "effect, put it in a scenario that extends this one."
        for change in changes
        for goal in goals
        if goal.parameter is change.parameter
        and goal.target.outcome != goal.target.instrument
        and (goal.gaining & change.cells).any()
        and change.first <= goal.last - goal.delay
        and (change.stop is None or change.stop > goal.first - goal.delay)
    ]


def too_late(study: Study, goals: Sequence[Goal]) -> list[str]:
    """A distant goal moves its instrument from the start, however late its year."""
    return [
        f"This starts after the last year, {study.last_year}: {goal.target}."
        for goal in goals
        if not goal.is_distant and goal.first > study.last_year - study.economy.base_year
    ]


def gaps(scenario: Scenario) -> Iterator[str]:
    for row in (*scenario.shocks, *scenario.targets):
        first, *later = row.unbroken()
        if later:
            yield (
                f"{later[0].place('from')}: this series has no figure between {first.end} and "
                f"{later[0].start}. Such years are left as they were, and are not filled in."
            )
