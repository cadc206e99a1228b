"""A workbook's choices, solved: the plan that they give, and what a reader should know of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from cgemig.core.errors import NoSolution
from cgemig.core.optimum import Amount, Constraint, Optimum, Trial
from cgemig.model.framework.declared import Parameter, Unit
from cgemig.solver.ipopt import ctrl_c_held
from cgemig.study.choices.climb import Climb
from cgemig.study.choices.outcomes import Bound, Outcomes
from cgemig.study.choices.question import Question
from cgemig.study.choices.search import Search
from cgemig.study.choices.space import EQUAL, TODAY, Space
from cgemig.study.choices.trials import Point, Trials
from cgemig.study.targets.fitting import Fitting
from cgemig.study.years.plan import Plan
from cgemig.study.years.simulation import Simulation

AGREES = 1e-4  # two optima are as good if this much of a typical move makes up the gap
MOST_SEARCHES = 4
STOPPED = "The search was stopped with Ctrl-C, so this is its best point so far, and no optimum."


def choose(
    name: str, question: Question, fitting: Fitting, outcomes: Outcomes, keeps_best: bool
) -> tuple[Plan, Optimum]:
    """If it `keeps_best`, Ctrl-C ends the search alone, provided that a point meets the limits.

    The search is made again while the report's figures of distribution differ from its own.
    """
    unchosen, progress = fitting.model, fitting.progress
    for _ in range(MOST_SEARCHES):
        fitting.model, fitting.progress = unchosen, progress  # a search changes both
        simulation, optimum = _searched(name, question, fitting, outcomes, keeps_best)
        if optimum.doubt == STOPPED or not outcomes.corrected(simulation.years):
            break
    return simulation.plan, optimum


def _searched(
    name: str, question: Question, fitting: Fitting, outcomes: Outcomes, keeps_best: bool
) -> tuple[Simulation, Optimum]:
    space = Space(question.unknowns, fitting.model.plan)
    first = min(unknown.unit_change.first for unknown in question.unknowns)
    bounds = [b for limit in question.limits for b in outcomes.bounds(*limit, first)]
    with ctrl_c_held() as pressed:
        trials = Trials(fitting, space, outcomes.objective(question.aim), bounds, pressed)
        search = Search(trials, outcomes.study.settings.objective_starts)
        climb = search.run()
        is_stopped = bool(pressed)
        if keeps_best and not trials.broken(climb.best).any():
            pressed.clear()
    doubt = STOPPED if is_stopped else _doubt(trials, climb)
    slopes, best = trials.slopes(climb.best), _tidied(trials, climb.best)
    simulation = trials.simulation(best.values)

    sums = [best.values[own].sum() if row.total is None else row.total for row, own in space.rows]
    usual = space.usual_splits(sums)
    on_low, on_high = space.on_bounds(best.values)
    net = slopes[0] - trials.sense * climb.prices_of_limits @ slopes[1:]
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
    return simulation, Optimum(
        name,
        trials.objective,
        best.figures[0],
        tuple(amounts),
        tuple(_constraints(trials, climb, best)),
        tuple(_alternative(trials, label, trials.point(values)) for label, values in compared),
        tuple(_start(trials, each, climb) for each in search.climbs),
        trials.paths,
        doubt,
    )


def _tidied(trials: Trials, found: Point) -> Point:
    """Amounts are put on the bounds that they are at. One that does nothing is left unchanged."""
    space = trials.space
    on_bounds = space.tidied(found.values)
    is_idle = space.loose & trials.idle(found)
    for values in (np.where(is_idle, space.nothing, on_bounds), on_bounds):
        point = trials.point(values)
        if point and not trials.beats(found, point):
            return point
    return found


def unit_in_workbook(parameter: Parameter, money: str) -> str:
    units = {Unit.MONEY: money, Unit.RATE: "points", Unit.INDEX: "index"}
    return units.get(parameter.declared.unit, parameter.declared.unit.value)


def _doubt(trials: Trials, climb: Climb) -> str:
    """This refuses a point that is no answer, and says what is wrong with one that may be."""
    best, space = climb.best, trials.space
    if (broken := trials.broken(best)).any():
        raise NoSolution(_unmet(trials.bounds, best, np.flatnonzero(broken).tolist()))
    at_the_edge = not climb.has_converged and climb.failures > 0
    rows = space.runaways(best.values)
    if at_the_edge and not rows:
        rows = space.runaways(best.values, trials.gains(best))
    if rows:
        lines = [f"{row.place('instrument')}: this choice is unbounded: {row}." for row in rows]
        end = "there is no equilibrium" if at_the_edge else "the amounts lose all meaning"
        reason = f"The objective, {trials.objective.label}, goes on improving until {end}."
        raise NoSolution("\n".join([*lines, f"{reason} Give low, high or total, or add a limit."]))
    if at_the_edge:
        return (
            "The search ended beside amounts that have no equilibrium, so this is its best point, "
            f"and may be no optimum. {trials.failure}"
        )
    if not climb.has_converged:
        return "The search did not settle, so this is its best point, and may be no optimum."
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


def _constraints(trials: Trials, climb: Climb, best: Point) -> Iterator[Constraint]:
    """A limit on several years is shown in the tightest, and its gain is that of them all."""
    totals, slack = trials.space.totals, trials.slack(best)
    unknown = np.full(len(totals) + len(slack), np.nan)
    prices = unknown if climb.prices is None else climb.prices
    for (row, own), price in zip(totals, prices, strict=False):
        yield Constraint(row, True, row.value, best.values[own].sum(), True, price)
    for limit in {id(bound.limit): bound.limit for bound in trials.bounds}.values():
        years = np.flatnonzero([bound.limit is limit for bound in trials.bounds])
        tight = years[trials.binding(best)[years]]
        gain = np.abs(prices[len(totals) + tight]).sum()
        reached = best.figures[1 + years[slack[years].argmin()]]
        yield Constraint(limit, False, limit.value, reached, bool(tight.size), gain)


def _alternative(trials: Trials, label: str, point: Point | None) -> Trial:
    if point is None:
        return Trial(label, np.nan, "has no equilibrium")
    return Trial(label, point.figures[0], "breaks a limit" if trials.broken(point).any() else "")


def _start(trials: Trials, climb: Climb, chosen: Climb) -> Trial:
    agrees = climb.has_converged and not trials.beats(chosen.best, climb.best, AGREES)
    if climb is chosen:
        remark = "gives the choice"
    elif not climb.has_converged:
        remark = "did not settle"
    elif agrees:
        remark = "does as well"
    else:
        remark = "ends at a lesser local optimum"
    return Trial(climb.label, climb.best.figures[0], remark, climb.iterations, agrees)
