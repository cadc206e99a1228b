"""Rows of a Targets sheet, checked against the model: what to hit, when, and with what."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import InputError, unknown
from cgemig.core.scenario import MEASURES, Target
from cgemig.model.between_years.indicators import Gauge, Reading
from cgemig.model.between_years.transition import STEP_VALUES, Year
from cgemig.model.framework.declared import Parameter, Unit
from cgemig.study.plan import Plan
from cgemig.study.rows import Context
from cgemig.study.shocks import shares_of

GROWTH = ("average_growth", "growth_over_baseline")
NEEDS_NO_BASELINE = ("level", "average_growth")
# Public investment steers these in the year that it is made, and all else through the stock.
SPENT_AT_ONCE = (
    *("budget_balance", "budget_balance_share", "government_spending"),
    *("public_investment", "private_investment"),
)


@dataclass(frozen=True, eq=False)
class Goal:
    """A target in the model's terms. It holds on the steps from `first` to `last`.

    The method is a `swap` of variables within each year; a root of the `step` from the year before;
    or a `search` over whole paths, for one setting of the instrument that holds up to `last`.
    """

    target: Target
    gauge: Gauge
    cells: Flags
    parameter: Parameter
    gaining: Flags
    paying: Flags
    method: Literal["swap", "step", "search"]
    origin: int  # the step that growth is measured from
    first: int
    last: float  # infinite where the row has no end

    @property
    def moved(self) -> Flags:
        return self.gaining | self.paying

    @property
    def multiplies(self) -> bool:
        return self.parameter.declared.unit == Unit.INDEX or self.parameter.declared.scaled

    def weights(self, plan: Plan) -> Floats:
        """What a unit of the lever adds to each cell. Money is shared by size, and what payers
        give up adds to what the others gain."""
        parameter = self.parameter
        if parameter.declared.unit != Unit.MONEY:
            return self.gaining.astype(np.float64)
        size = np.abs(plan.value(parameter, min(self.first, plan.length - 1)))
        weights = np.zeros(len(size))
        for cells, sign in ((self.gaining, 1), (self.paying, -1)):
            if cells.any():
                weights[cells] = sign * shares_of(size[cells], parameter, cells)
        return weights

    def total(self, reading: Reading) -> float:
        values, weights = reading
        if weights is None:
            return float(values[self.cells].sum())
        if not weights[self.cells].any():  # as in results.csv
            return float(values[self.cells].mean())
        return float(np.average(values[self.cells], weights=weights[self.cells]))

    def reached(self, years: Sequence[Year], step: int) -> float:
        """Money at current prices is measured against the numeraire. One step past the last year
        there is only a state."""
        if step == len(years) and self.gauge.of_state:
            return self.total(self.gauge.of_state(years[-1].following))
        year = years[step]
        level = year.equilibrium.variable("numeraire")[0] if self.gauge.declared.nominal else 1.0
        return self.total(self.gauge.of_year(year)) / float(level)

    def wanted(self, step: int, at_origin: float, baseline: Sequence[Year]) -> float:
        target, years = self.target, step - self.origin
        if target.measure == "level":
            return target.value
        if target.measure in GROWTH and not at_origin:
            raise self._no_growth("is zero in the year that growth is measured from")
        if target.measure == "average_growth":
            return float(at_origin * (1 + target.value / 100) ** years)
        theirs = self.reached(baseline, step)
        if target.measure == "growth_over_baseline":
            theirs_at_origin = self.reached(baseline, self.origin)
            if theirs * theirs_at_origin <= 0:
                raise self._no_growth("is zero or changes its sign in the baseline")
            growth = (theirs / theirs_at_origin) ** (1 / years)
            return float(at_origin * (growth + target.value / 100) ** years)
        return {
            "difference_from_baseline": theirs + target.value,
            "ratio_to_baseline": theirs * target.plain_value,
            "percent_from_baseline": theirs * (1 + target.value / 100),
        }[target.measure]

    def _no_growth(self, reason: str) -> InputError:
        return InputError.at(
            self.target.place("measure"),
            f"{self.target.outcome} {reason}, so it has no rate of growth. Use level or "
            "difference_from_baseline.",
        )


def goals_of(context: Context) -> list[Goal]:
    goals = [goal for target in context.scenario.targets if (goal := _aim(target, context))]
    for position, goal in enumerate(goals):
        for other in goals[:position]:
            overlap = goal.first <= other.last and other.first <= goal.last
            same_outcome = goal.gauge is other.gauge and np.array_equal(goal.cells, other.cells)
            same_means = goal.parameter is other.parameter and np.array_equal(
                goal.gaining, other.gaining
            )
            if overlap and (same_outcome or same_means):
                column = "outcome" if same_outcome else "instrument"
                context.problems.add(
                    goal.target.place(column),
                    f"the target in {other.target.place(column).cell or 'an earlier row'} has the "
                    f"same {column} in the same years. Each target needs its own.",
                )
    return goals


def _aim(target: Target, context: Context) -> Goal | None:
    problems, gauges = context.problems, context.world.gauges
    faults = len(problems.found)
    context.years_are_valid(target)
    if target.measure and target.measure not in MEASURES:
        problems.add(target.place("measure"), unknown("measure", target.measure, MEASURES))
    elif target.measure not in ("", *NEEDS_NO_BASELINE) and not context.scenario.baseline:
        problems.add(target.place("measure"), "a baseline has none to compare with. Use level.")
    gauge, cells = gauges.get(target.outcome), None
    if gauge is None:
        problems.add(target.place("outcome"), unknown("outcome", target.outcome, gauges))
    else:
        cells = context.cells(target, "where", target.where, gauge.cells, target.outcome)
    instrument = _instrument(target, context)
    in_own_unit = target.measure in ("level", "difference_from_baseline")
    if target.is_percent and in_own_unit and gauge and gauge.declared.unit != "%":
        problems.add(target.place("value"), "this is no rate. Use percent_from_baseline.")
    if len(problems.found) > faults or not (target.measure and math.isfinite(target.value)):
        return None
    if gauge is None or cells is None or instrument is None:
        return None
    return _timed(Goal(target, gauge, cells, *instrument, "swap", 0, 0, 0), context)


def _instrument(target: Target, context: Context) -> tuple[Parameter, Flags, Flags] | None:
    parameter = context.parameter(target, "instrument", target.instrument)
    if parameter is None:
        return None
    name, cells, gaining = target.instrument, parameter.cells, None
    if parameter.declared.timing == "stock":
        context.problems.add(
            target.place("instrument"), f"{name} is a stock. Use its growth, or investment in it."
        )
    if len(cells):
        gaining = context.cells(target, "instrument_where", target.instrument_where, cells, name)
    if not context.can_move(target, "instrument", parameter, gaining) or gaining is None:
        return None
    if not target.paid_by:
        return parameter, gaining, np.zeros_like(gaining)
    payers = context.study.settings.paid_by
    if payers:
        target = replace(target, places={"paid_by": context.study.places["paid_by"]})
    payers = payers or target.paid_by
    everyone = "" if payers.casefold() == "others" else payers
    paying = context.cells(target, "paid_by", everyone, cells, name)
    if parameter.declared.unit != Unit.MONEY:
        context.problems.add(target.place("paid_by"), f"{name} is not money. Leave paid_by empty.")
    elif paying is not None and not (paying & ~gaining).any():
        context.problems.add(target.place("paid_by"), "nobody is left to pay but those who gain.")
    return None if paying is None else (parameter, gaining, paying & ~gaining)


def _timed(goal: Goal, context: Context) -> Goal | None:
    """Chooses the years and the method. None where the run is too short for the target."""
    target, base_year = goal.target, context.base_year
    acts_on_step = target.instrument in STEP_VALUES
    in_system = target.outcome in context.world.calibrated.model.outcomes
    acts_at_once = not acts_on_step or target.outcome in SPENT_AT_ONCE
    is_swap = in_system and goal.parameter.leaves is not None and acts_at_once
    if context.study.is_static:
        if is_swap and target.measure not in GROWTH and not context.comes_later(target):
            return goal
        if not context.is_backdrop:
            context.warnings.append(f"A run of one year cannot meet this target: {target}.")
        return None

    start = None if target.start is None else target.start - base_year
    last = math.inf if target.end is None else target.end - base_year
    origin = start or 0
    first = origin + 1 if target.measure in GROWTH else 1 if start is None else start
    if first > last or (first == 0 and not is_swap and last == 0):
        context.problems.add(target.place("to"), f"to must be after {base_year + origin}.")
        return None
    horizon = max(context.written_last_year, context.study.last_year) - base_year
    if first > horizon:
        context.problems.add(
            target.place("from"),
            f"growth is measured from this year, so it must be before {base_year + horizon}.",
        )
        return None
    goal = replace(goal, origin=origin, first=first if is_swap else max(first, 1), last=last)
    if is_swap:
        return goal
    if goal.gauge.of_state and acts_on_step and (first < last or last == 1):
        return replace(goal, method="step")
    if first == last or target.measure in GROWTH:
        end = min(last, horizon)
        return replace(goal, method="search", first=int(end), last=end)
    context.problems.add(
        target.place("from"),
        f"{target.instrument} reaches {target.outcome} only over the years, so it cannot hold it "
        "year by year. Give one year in both from and to, or use the measure average_growth.",
    )
    return None
