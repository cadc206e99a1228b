"""Rows that are valid, but may not do what their writer meant. Each gives a warning."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from cgemig.model.framework.declared import Unit
from cgemig.study.shocks import Change
from cgemig.study.study import Study
from cgemig.study.targets import Goal
from cgemig.study.world import World

SMALLEST_RATE = 0.5  # per cent; a smaller one may be a fraction
LARGEST_INDEX = 3.0
SMALLEST_LEVEL = 1e-4  # of GDP; a smaller sum of money may be meant as per cent


def unit_slips(changes: Sequence[Change], goals: Sequence[Goal], world: World) -> Iterator[str]:
    gdp, money = world.calibrated.model.base.gdp, world.economy.unit
    for change in (change for change in changes if change.shock.change in ("set", "add")):
        shock, declared = change.shock, change.parameter.declared
        typed, size = f"{shock.place('value')}: {shock.value:,.10g}", abs(shock.plain_value)
        is_plain_rate = declared.unit == Unit.RATE and not shock.is_percent
        if is_plain_rate and declared.timing == "year" and 0 < size < SMALLEST_RATE:
            yield (
                f"{typed} is read as {shock.value:g} per cent, since rates are in per cent. For "
                f"{100 * shock.value:g} per cent, write {100 * shock.value:g}."
            )
        elif declared.unit == Unit.INDEX and size >= LARGEST_INDEX:
            yield (
                f"{typed} is {size:,g} times the base level, since {declared.name} is an index "
                "that is 1 in the base year. For a change in per cent, use the change percent."
            )
        elif declared.unit == Unit.MONEY and declared.timing != "stock" and size > gdp:
            yield f"{typed} is {size / gdp:,.3g} times GDP. Money is in {money}."
    for goal in goals:
        target, is_money = goal.target, goal.gauge.declared.unit.startswith("{money}")
        if is_money and target.measure == "level" and 0 < abs(target.value) < SMALLEST_LEVEL * gdp:
            yield (
                f"{target.place('value')}: {target.value:g} is money, in {money}. For the budget "
                "balance in per cent of GDP, use the outcome budget_balance_share."
            )


def compounded(changes: Sequence[Change], inherited: Sequence[Change]) -> Iterator[str]:
    """`grow` builds on the inherited path, and does not replace its trend."""
    for change in (change for change in changes if change.shock.change == "grow"):
        for earlier in inherited:
            if earlier.shock.change == "grow" and earlier.shock.value and _overlap(change, earlier):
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
        and change.first <= goal.last
        and (change.stop is None or change.stop > goal.first)
    ]


def too_late(study: Study, goals: Sequence[Goal]) -> list[str]:
    """A search moves its instrument from the start, however late its target."""
    return [
        f"This starts after the last year, {study.last_year}: {goal.target}."
        for goal in goals
        if goal.method != "search" and goal.first > study.last_year - study.economy.base_year
    ]


def stacked(changes: Sequence[Change]) -> list[str]:
    return [
        f"A run of one year applies both of these at once, though their years differ: "
        f"{early.shock}; {late.shock}."
        for early, late in permutations(changes, 2)
        if _same_cells(early, late)
        and early.shock.end
        and early.shock.end < (late.shock.start or 0)
    ]


def unrelated(study: Study) -> list[str]:
    root = next(study.scenario.lineage())
    if root.baseline is None:
        return []
    return [
        f"{root.name} is compared with {root.baseline.name} but does not extend it, so the effects "
        "shown include going without its shocks, its targets and any path of wages that holds "
        "unemployment. To build on it, set extends."
    ]
