"""Rows of a Choices sheet, checked against the model: the amounts to find, and their bounds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, compress

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Flags, Floats, Sparse, ratio
from cgemig.core.economy import ALL
from cgemig.core.errors import listing, unknown
from cgemig.core.scenario import Choice, Shock
from cgemig.core.where import ACCOUNT_DIMENSIONS, REGION_DIMENSIONS, narrowed
from cgemig.model.framework.declared import Unit
from cgemig.study.rows.context import Context
from cgemig.study.rows.shocks import AMOUNTS, Change, changes_by, shares_of
from cgemig.study.targets.goals import Goal
from cgemig.study.years.plan import Plan
from cgemig.study.years.simulation import Simulation

MOST_AMOUNTS = 2_000
DIMENSIONS = (*REGION_DIMENSIONS, *ACCOUNT_DIMENSIONS, "year")


@dataclass(frozen=True, eq=False)
class Unknown:
    """One amount of a row is to be found. `unit_change` is the shock that adds a unit of it."""

    row: Choice
    unit_change: Change
    region: str
    item: str
    year: str

    @property
    def is_amount(self) -> bool:
        """Money and people are shared among the cells, where a rate is added to each."""
        return self.unit_change.parameter.declared.unit in AMOUNTS

    @property
    def is_stock(self) -> bool:
        return self.unit_change.parameter.declared.timing == "stock"

    def steps(self, plan: Plan) -> range:
        return range(plan.length)[self.unit_change.first : self.unit_change.stop]

    def change(self, value: float) -> Change:
        one = self.unit_change
        return replace(one, shock=replace(one.shock, value=value), amount=value * one.amount)

    def inherited(self, plan: Plan) -> Floats:
        """Its cells have these values without it, with a row for each of its years."""
        one = self.unit_change
        return np.array([plan.value(one.parameter, step)[one.cells] for step in self.steps(plan)])

    def effect(self, values: Floats) -> Floats:
        """A unit of it adds this to cells that have these values."""
        one = self.unit_change
        if self.is_amount:
            return one.amount * shares_of(np.abs(values), one.parameter, one.cells)
        return np.full_like(values, one.amount)

    def size(self, plan: Plan) -> float:
        """The instrument is this large in its cells and years, in the workbook's unit."""
        values = np.abs(self.inherited(plan)) / self.unit_change.amount
        return float(values.sum(axis=1).mean() if self.is_amount else values.mean())

    def room(self, plan: Plan) -> tuple[float, float]:
        """The instrument keeps a meaning while the amount lies between these."""
        declared, values = self.unit_change.parameter.declared, self.inherited(plan)
        effect, (low, high) = self.effect(values), declared.limits
        if self.is_stock:  # its size is not known until its year comes
            return -math.inf, math.inf
        counts = (effect > 0) & (values >= low)
        if not counts.any():
            return -math.inf, math.inf
        least, most = (ratio(limit - values, effect)[counts] for limit in (low, high))
        return float(least.max()), float(most.min())


def moves_of(unknowns: Sequence[Unknown], plan: Plan, simulation: Simulation) -> list[Sparse]:
    """In each year, a unit of each unknown adds this to each of the model's values."""
    years = simulation.years
    size, parts = len(years[0]), []
    for number, amount in enumerate(unknowns):
        one, steps = amount.unit_change, amount.steps(plan)
        leaves = one.parameter.leaves[one.cells]
        if amount.is_stock:
            sizes = np.array([years[step][leaves] for step in steps])
        else:
            sizes = amount.inherited(plan)
        rows = np.add.outer(size * np.array(steps), leaves).ravel()
        parts.append((amount.effect(sizes).ravel(), rows, np.full(len(rows), number)))
    effects, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    stacked = sparse.csr_array((effects, (rows, columns)), (size * len(years), len(unknowns)))
    return [stacked[size * step : size * (step + 1)] for step in range(len(years))]


def unknowns_of(context: Context, goals: Sequence[Goal]) -> list[Unknown]:
    scenario, problems = context.scenario, context.problems
    wholes = {id(row): _whole(row, context) for row in scenario.choices}
    rows = [(row, whole) for row in scenario.choices if (whole := wholes[id(row)])]
    for (earlier, one), (row, other) in combinations(rows, 2):
        is_shared = one.parameter.declared.unit in AMOUNTS or earlier.by == row.by
        if is_shared and _overlap(one, other):
            problems.add(
                row.place("instrument"),
                f"the choice in {earlier.place('instrument').cell or 'an earlier row'} moves the "
                "same cells in the same years. Narrow where, from or to in one of them.",
            )
    for row, whole in rows:
        for goal in (goal for goal in goals if _undoes(goal, whole)):
            problems.add(
                row.place("instrument"),
                f"a target in this workbook sets the same cells: {goal.target}. Narrow where in "
                "one of them, or let the target use another instrument.",
            )
    return [amount for row, whole in rows for amount in _split(row, whole, context)]


def _overlap(one: Change, other: Change) -> bool:
    at_once = all(a.stop is None or a.stop > b.first for a, b in ((one, other), (other, one)))
    return at_once and one.parameter is other.parameter and bool((one.cells & other.cells).any())


def _undoes(goal: Goal, change: Change) -> bool:
    """A yearly target may move a whole rate while choices set its parts apart."""
    years = goal.years_of_move
    if not goal.is_distant:
        if change.parameter.declared.unit not in AMOUNTS:
            return False
        last = goal.last - goal.delay
        years = slice(goal.first - goal.delay, None if math.isinf(last) else int(last) + 1)
    moved = replace(change, parameter=goal.parameter, cells=goal.moved)
    return _overlap(change, replace(moved, first=years.start, stop=years.stop))


def _whole(row: Choice, context: Context) -> Change | None:
    """A row is checked as the shock that adds one unit to all its cells."""
    problems, faults = context.problems, len(context.problems.found)
    places = {**row.places, "parameter": row.place("instrument"), "value": row.place("instrument")}
    shock = Shock(
        parameter=row.instrument,
        change="add",
        value=1.0,
        where=row.where,
        start=row.start,
        end=row.end,
        places=places,
    )
    whole = next(changes_by(shock, replace(context, warnings=[])), None)
    for word in (word for word in row.by if word not in DIMENSIONS):
        problems.add(row.place("by"), unknown("way to split called", word, DIMENSIONS))
    if row.low > row.high:
        problems.add(row.place("high"), f"{row.high:g} is below low, {row.low:g}. Swap the two.")
    if whole and row.is_percent and whole.parameter.declared.unit != Unit.RATE:
        problems.add(
            row.place("instrument"),
            f"{row.instrument} is no rate, so low, high and total cannot be in per cent. Give them "
            f"in its own unit: {whole.parameter.declared.unit}.",
        )
    last = context.study.last_year - context.base_year
    if len(problems.found) == faults and (whole is None or whole.first > last):
        problems.add(
            row.place("from"),
            f"this choice has no effect in a run that ends in {context.study.last_year}, or under "
            "these settings. Raise last_year, or remove the row.",
        )
    return whole if len(problems.found) == faults else None


def _split(row: Choice, whole: Change, context: Context) -> list[Unknown]:
    cells, dimensions = whole.parameter.cells, [word for word in row.by if word != "year"]
    members = _members(row, whole, dimensions, context)
    last_year, base_year = context.study.last_year, context.base_year
    periods = [(ALL, whole)]
    if "year" in row.by:
        years = range(base_year + whole.first, max(min(row.end or last_year, last_year), 0) + 1)
        periods = [(str(year), _in_year(whole, year, base_year)) for year in years]
    if (count := len(members) * len(periods)) > MOST_AMOUNTS:
        context.problems.add(
            row.place("by"),
            f"that makes {count:,} amounts to find, and the limit is {MOST_AMOUNTS:,}. Narrow "
            "where, or split in fewer ways. --returns has no such limit.",
        )
        return []
    found = []
    for member, chosen in members.items():
        words = dict(zip(dimensions, member, strict=True))
        where = narrowed(row.where, words, cells, context.study.economy)
        regions = {cells.regions[cell] for cell in np.flatnonzero(chosen)}
        region = regions.pop() if len(regions) == 1 else ALL
        item = "|".join(w for way, w in words.items() if way not in ("region", "origin")) or ALL
        for year, change in periods:
            one = replace(change, shock=replace(change.shock, where=where), cells=chosen)
            found.append(Unknown(row, one, region, item, year))
    return found


def _in_year(whole: Change, year: int, base_year: int) -> Change:
    shock = replace(whole.shock, start=year, end=year)
    return replace(whole, shock=shock, first=year - base_year, stop=year - base_year + 1)


def _members(
    row: Choice, whole: Change, dimensions: Sequence[str], context: Context
) -> dict[tuple[str, ...], Flags]:
    """Each member has its cells. One that lacks a dimension, as an enterprise has no region, is
    left out."""
    cells, chosen = whole.parameter.cells, np.flatnonzero(whole.cells).tolist()
    labels = [cells.labels(word) for word in dimensions]
    members: dict[tuple[str, ...], Flags] = defaultdict(lambda: np.zeros_like(whole.cells))
    for cell in chosen:
        member = tuple(label[cell] for label in labels)
        if all(member):
            members[member][cell] = True
    if not members:
        usable = [
            word for word in DIMENSIONS[:-1] if any(compress(cells.labels(word), whole.cells))
        ]
        context.problems.add(
            row.place("by"),
            f"{row.instrument} cannot be split by {' and '.join(dimensions)} here. Use "
            f"{listing([*usable, 'year'], 12)}, or leave by empty.",
        )
    return members
