"""Solves a workbook's targets, and so turns them into fixed paths of their instruments."""

from collections.abc import Callable, Sequence

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.errors import NoSolution
from cgemig.core.results import Effort
from cgemig.study.plan import Plan
from cgemig.study.roots import Broyden, OutOfReach
from cgemig.study.shocks import out_of_limits
from cgemig.study.steering import Steering, held_wages, out_of_reach, size_of
from cgemig.study.targets import GROWTH, Goal
from cgemig.study.walk import Progress, Trajectory, Walk
from cgemig.study.world import World

SEARCH_TOLERANCE = 1e-7
StartWalk = Callable[[Plan, Sequence[Floats]], Walk]  # from a plan, and a path to stay near


def fit(
    world: World,
    plan: Plan,
    aims: Sequence[Goal],
    holds_unemployment: bool,
    start_walk: StartWalk,
    progress: Progress,
) -> tuple[Plan, Effort]:
    instruments = [aim.parameter for aim in aims]
    instruments += held_wages(world) if holds_unemployment else []
    if not instruments:
        return plan, Effort()
    searched = [aim for aim in aims if aim.method == "search"]
    last: Trajectory | None = None
    effort = Effort()

    def gaps_at(levers: Floats) -> Floats:
        """One pass through the years. Each starts from the path of the one before."""
        nonlocal last, effort
        trial = plan.editable(*instruments)
        for aim, lever in zip(searched, levers, strict=True):
            _pull(aim, lever, trial, aim.weights(plan))
        walk = start_walk(trial, [year.equilibrium.values for year in last.years] if last else [])
        last = walk.to_the_end(plan.length, progress, Steering(walk, aims, holds_unemployment).year)
        effort += last.effort
        gaps = []
        for aim in searched:
            at_origin = aim.reached(last.years, aim.origin) if aim.target.measure in GROWTH else 0.0
            wanted = aim.wanted(aim.first, at_origin, walk.baseline)
            gaps.append((aim.reached(last.years, aim.first) - wanted) / size_of(aim, world, wanted))
        return np.array(gaps)

    probes = np.array([_probe(aim) for aim in searched])
    try:
        Broyden(probes, SEARCH_TOLERANCE).root(gaps_at, np.zeros(len(searched)))
    except OutOfReach as error:
        raise out_of_reach(searched, error) from None
    assert last is not None
    return last.plan, effort


def _probe(aim: Goal) -> float:
    """A first, small move of the instrument. Rates of migration are so low that they can double."""
    return 1.0 if aim.parameter.declared.scaled else 0.01 if aim.multiplies else 1e-4


def _pull(aim: Goal, lever: float, plan: Plan, weights: Floats) -> None:
    """Moves the instrument by the same amount in each year, up to that of the target."""
    parameter, path = aim.parameter, plan.paths[aim.target.instrument]
    after_origin = aim.origin + (parameter.declared.timing == "year")
    first = after_origin if aim.target.measure in GROWTH else after_origin - aim.origin
    years = slice(first, aim.first + 1)
    if aim.multiplies:
        path.scale[years] *= 1 + lever * weights
        path.shift[years] *= 1 + lever * weights
    else:
        path.shift[years] += lever * weights
    if fault := out_of_limits(parameter, path.at(years, parameter.base)[:, aim.moved], aim.moved):
        raise NoSolution(f"It would make {fault}")
