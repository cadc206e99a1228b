"""A workbook's choices, solved: the plan that they give, and what a reader should know of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from cgemig.core.errors import NoSolution
from cgemig.core.optimum import Amount, Constraint, Optimum, Trial
from cgemig.model.framework.declared import Parameter, Unit
from cgemig.solver.ipopt import ctrl_c_held
from cgemig.study.choices.outcomes import Bound, Outcomes
from cgemig.study.choices.question import Question
from cgemig.study.choices.search import Climb, Point, Search
from cgemig.study.choices.space import EQUAL, TODAY, Space
from cgemig.study.plan import Plan
from cgemig.study.targets.fitting import Fitting

BINDS = 1e-3  # a limit this many typical moves away is taken to bind
STOPPED = "The search was stopped with Ctrl-C, so this is its best point so far, and no optimum."


def choose(
    name: str, question: Question, fitting: Fitting, outcomes: Outcomes, keeps_best: bool
) -> tuple[Plan, Optimum]:
    """If it `keeps_best`, Ctrl-C ends the search alone, provided that a point meets the limits."""
    space = Space(question.unknowns, fitting.model.plan)
    first = min(unknown.unit_change.first for unknown in question.unknowns)
    bounds = [b for limit in question.limits for b in outcomes.bounds(*limit, first)]
    with ctrl_c_held() as pressed:
        search = Search(fitting, space, outcomes.objective(question.aim), bounds, pressed)
        climb = search.run(outcomes.study.settings.objective_starts)
        is_stopped = bool(pressed)
        if keeps_best and not search.broken(climb.best).any():
            pressed.clear()
    doubt = STOPPED if is_stopped else _doubt(search, climb)
    slopes, best = search.slopes(climb.best), search.point(space.tidied(climb.best.values))
    if best is None or search.broken(best).any():
        best = climb.best
    plan = search.simulation(best.values).plan

    sums = [best.values[own].sum() if row.total is None else row.total for row, own in space.rows]
    usual = space.usual_splits(sums)
    on_low, on_high = space.on_bounds(best.values)
    prices = np.zeros(len(bounds)) if climb.prices is None else climb.prices[len(space.totals) :]
    net = slopes[0] - search.sense * prices @ slopes[1:]
    economy, amounts = outcomes.study.economy, []
    for j, unknown in enumerate(question.unknowns):
        one = unknown.unit_change
        amounts.append(
            Amount(
                *(unknown.row.instrument, unit_in_workbook(one.parameter, economy.unit)),
                *(one.shock.where, unknown.region, unknown.item, unknown.year),
                economy.base_year + one.first,
                unknown.is_amount and not unknown.is_stock,
                *(best.values[j], slopes[0, j], net[j], usual[TODAY][j], usual[EQUAL][j]),
                "low" if on_low[j] else "high" if on_high[j] else "",
            )
        )
    compared = usual.items() if len(amounts) > len(space.rows) else ()
    return plan, Optimum(
        name,
        search.objective,
        best.figures[0],
        tuple(amounts),
        tuple(_constraints(search, climb, best)),
        tuple(_alternative(search, label, search.point(values)) for label, values in compared),
        tuple(_start(search, each, climb) for each in search.climbs),
        search.paths,
        doubt,
    )


def unit_in_workbook(parameter: Parameter, money: str) -> str:
    units = {Unit.MONEY: money, Unit.RATE: "points", Unit.INDEX: "index"}
    return units.get(parameter.declared.unit, parameter.declared.unit.value)


def _doubt(search: Search, climb: Climb) -> str:
    """This refuses a point that is no answer, and says what is wrong with one that may be."""
    best, space = climb.best, search.space
    if (broken := search.broken(best)).any():
        raise NoSolution(_unmet(search.bounds, best, np.flatnonzero(broken).tolist()))
    at_the_edge = climb.prices is None and climb.failures > 0
    rows = space.runaways(best.values)
    if at_the_edge and not rows:
        rows = space.runaways(best.values, search.sense * search.slopes(best)[0])
    if rows:
        lines = [f"{row.place('instrument')}: this choice is unbounded: {row}." for row in rows]
        end = "there is no equilibrium" if at_the_edge else "the amounts lose all meaning"
        reason = f"The objective, {search.objective.label}, goes on improving until {end}."
        raise NoSolution("\n".join([*lines, f"{reason} Give low, high or total, or add a limit."]))
    if at_the_edge:
        return (
            "The search ended beside amounts that have no equilibrium, so this is its best point, "
            f"and may be no optimum. {search.failure}"
        )
    if climb.prices is None:
        return (
            "IPOPT did not settle, so this is the best point that it found, and may be no optimum."
        )
    return ""


def _unmet(bounds: Sequence[Bound], nearest: Point, broken: Sequence[int]) -> str:
    """A limit that is missed in several years is told once, in the first of them."""
    lines: dict[int, str] = {}
    for j in broken:
        limit, when = bounds[j].limit, f" in {bounds[j].year}" if bounds[j].year else ""
        lines.setdefault(
            id(limit),
            f"{limit.place(limit.side)}: this limit cannot be met: {limit}. The nearest that the "
            f"search came is {nearest.figures[1 + j]:,.6g}{when}.",
        )
    remedy = "No choice that was found meets every limit. Ease these, or widen the choices."
    return "\n".join([*lines.values(), remedy])


def _constraints(search: Search, climb: Climb, best: Point) -> Iterator[Constraint]:
    """A limit on several years is shown in the tightest, and its cost is that of them all."""
    totals, slack = search.space.totals, search.slack(best)
    unknown = np.full(len(totals) + len(slack), np.nan)
    prices = unknown if climb.prices is None else climb.prices
    for (row, own), price in zip(totals, prices, strict=False):
        yield Constraint(str(row), True, row.value, best.values[own].sum(), True, price)
    for limit in {id(bound.limit): bound.limit for bound in search.bounds}.values():
        years = np.flatnonzero([bound.limit is limit for bound in search.bounds])
        tight = years[slack[years] < BINDS]
        cost = np.abs(prices[len(totals) + tight]).sum()
        reached = best.figures[1 + years[slack[years].argmin()]]
        yield Constraint(str(limit), False, limit.value, reached, bool(tight.size), cost)


def _alternative(search: Search, label: str, point: Point | None) -> Trial:
    if point is None:
        return Trial(label, np.nan, "has no equilibrium")
    return Trial(label, point.figures[0], "breaks a limit" if search.broken(point).any() else "")


def _start(search: Search, climb: Climb, chosen: Climb) -> Trial:
    ending = climb.joined or climb
    agrees = ending is chosen or (ending.prices is not None and search.is_as_good(ending, chosen))
    if climb is chosen:
        remark = "gives the choice"
    elif climb.joined:
        remark = "was stopped as it neared an earlier start's optimum"
    elif climb.prices is None:
        remark = "did not settle"
    elif agrees:
        remark = "does as well"
    else:
        remark = "ends at a lesser local optimum"
    return Trial(climb.label, climb.best.figures[0], remark, climb.iterations, agrees)
