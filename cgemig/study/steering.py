"""Meets the targets that hold year by year, and writes their instruments into the plan."""

from collections.abc import Sequence

import numpy as np

from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import InputError, NoSolution, listing
from cgemig.model.between_years.transition import Year
from cgemig.model.framework.declared import Parameter
from cgemig.model.framework.equilibrium import Equilibrium, Goals
from cgemig.model.framework.ledger import total
from cgemig.solver import Closure, Expression, Lever, diagnosis
from cgemig.solver.closure import Problem, largest
from cgemig.study.roots import Broyden, OutOfReach
from cgemig.study.shocks import out_of_limits
from cgemig.study.targets import GROWTH, Goal
from cgemig.study.walk import Walk
from cgemig.study.world import World

MOST_ROUNDS = 30
STEP_TOLERANCE = 1e-12
WAGE_PATHS = ("minimum_wage", "reference_wage")


def held_wages(world: World) -> list[Parameter]:
    """The wage floors and curves that a baseline moves so as to hold unemployment."""
    return [world.parameters[name] for name in WAGE_PATHS if len(world.parameters[name].cells)]


def size_of(aim: Goal, world: World, typical: float) -> float:
    """What an aim's error is measured against. An outcome in money may be near zero."""
    is_money = aim.gauge.declared.unit.startswith("{money}")
    return max(abs(typical), 0.01 * world.calibrated.model.base.gdp * is_money) or 1.0


def out_of_reach(aims: Sequence[Goal], error: OutOfReach) -> NoSolution:
    target = aims[int(np.argmax(np.abs(error.gaps)))].target
    return NoSolution(f"{target.place('value')}: this target is out of reach: {target}. {error}")


class Steering:
    """The walk's plan must have its own copies of the instruments' paths, which this fills in."""

    def __init__(self, walk: Walk, aims: Sequence[Goal], holds_unemployment: bool) -> None:
        self.walk, self.world = walk, walk.world
        self.swaps = [aim for aim in aims if aim.method == "swap"]
        self.steps = [aim for aim in aims if aim.method == "step"]
        self.wages = held_wages(self.world) if holds_unemployment else []
        self._weights = {aim: aim.weights(walk.plan) for aim in aims}
        self._goals: dict[tuple[Goal, ...], tuple[Goals, Floats]] = {}
        self._searches: dict[tuple[Goal, ...], Broyden] = {}

    def year(self) -> Year:
        """Investment moved for next year's target changes this year, so the two alternate."""
        walk = self.walk
        aims = tuple(aim for aim in self.steps if aim.first <= walk.step + 1 <= aim.last)
        for _ in range(MOST_ROUNDS):
            equilibrium = self._solved()
            if not self._stepped(aims, equilibrium):
                return walk.close(equilibrium, walk.step_values())
        raise out_of_reach(aims, OutOfReach("Its instrument does not settle."))

    def _solved(self) -> Equilibrium:
        walk, step, m = self.walk, self.walk.step, self.world.calibrated.model
        aims = tuple(aim for aim in self.swaps if aim.first <= step <= aim.last)
        holding = [
            (m["unemployment"].leaf(market), m[wage.declared.name].leaf(market))
            for wage in self.wages
            for market, is_given in zip(wage.cells.keys, self._stated(wage, aims), strict=True)
            if not is_given
        ]
        goals, sizes = self._goals_for(aims, holding)
        wanted = np.array([self._wanted(aim, step) for aim in aims]) / sizes
        given = walk.given()
        try:
            found = walk.solve(given, Goals(goals.levers, goals.graph, wanted), holding)
        except NoSolution as error:
            if not aims:
                raise
            targets = listing((f"{a.target.place('value')} ({a.target})" for a in aims), 2)
            raise NoSolution(f"{error}\n  These targets may be out of reach: {targets}.") from None
        for aim in aims:
            self._require_sense(aim, found.values[aim.parameter.leaves])
        for parameter in {**dict.fromkeys(self.wages), **{aim.parameter: None for aim in aims}}:
            self._record(parameter, given[parameter.leaves], found.values[parameter.leaves], aims)
        return found

    def _stated(self, wage: Parameter, aims: Sequence[Goal]) -> Flags:
        """The markets whose wage a shock or a target sets, so that it cannot hold unemployment."""
        shocked = self.walk.plan.paths[wage.declared.name].shocked[self.walk.step]
        steered = [aim.moved for aim in aims if aim.parameter is wage]
        return np.asarray(np.any([shocked, *steered], axis=0))

    def _record(
        self, parameter: Parameter, planned: Floats, solved: Floats, aims: Sequence[Goal]
    ) -> None:
        step, path = self.walk.step, self.walk.plan.paths[parameter.declared.name]
        path.shift[step] += solved - planned
        # As with the change `grow`, a level reached through growth is kept.
        ending = [a for a in aims if a.last == step and a.target.measure in GROWTH]
        ending = [aim for aim in ending if aim.parameter is parameter]
        if ending:
            cells = np.any([aim.moved for aim in ending], axis=0)
            if ending[0].multiplies:
                path.scale[step + 1 :, cells] *= solved[cells] / planned[cells]
                path.shift[step + 1 :, cells] *= solved[cells] / planned[cells]
            else:
                path.shift[step + 1 :, cells] += (solved - planned)[cells]

    def _wanted(self, aim: Goal, step: int, now: Year | None = None) -> float:
        years = [*self.walk.years, now] if now else self.walk.years
        at_origin = aim.reached(years, aim.origin) if aim.target.measure in GROWTH else 0.0
        return aim.wanted(step, at_origin, self.walk.baseline)

    def _require_sense(self, aim: Goal, values: Floats) -> None:
        if fault := out_of_limits(aim.parameter, values[aim.moved], aim.moved):
            raise out_of_reach([aim], OutOfReach(f"It needs {fault}"))

    def _goals_for(
        self, aims: tuple[Goal, ...], holding: list[tuple[int, int]]
    ) -> tuple[Goals, Floats]:
        if not aims:
            return Goals(), np.ones(0)
        if aims not in self._goals:
            m, start = self.world.calibrated.model, self.world.calibrated.system.start
            formulas = [self._formula(aim) for aim in aims]
            typical = m.graph_of(formulas).evaluate(start)
            sizes = [size_of(aim, self.world, v) for aim, v in zip(aims, typical, strict=True)]
            scaled = [formula / size for formula, size in zip(formulas, sizes, strict=True)]
            goals = Goals(tuple(map(self._lever, aims)), m.graph_of(scaled))
            self._require_control(aims, goals, holding)
            self._goals[aims] = goals, np.array(sizes)
        return self._goals[aims]

    def _formula(self, aim: Goal) -> Expression:
        m = self.world.calibrated.model
        outcome, cells = m.outcomes[aim.target.outcome], np.flatnonzero(aim.cells)
        if weights := outcome.weights:
            weighted = total(weights[i] * outcome.values[i] for i in cells)
            formula = weighted / total(weights[i] for i in cells)
        else:
            formula = total(outcome.values[i] for i in cells)
        return formula / m["numeraire"]() if outcome.declared.nominal else formula

    def _lever(self, aim: Goal) -> Lever:
        assert aim.parameter.leaves is not None
        target, weights = aim.target, None if aim.multiplies else self._weights[aim][aim.moved]
        return Lever(
            f"{target.instrument}[{target.instrument_where or 'all'}]",
            f"the target for {target.outcome}[{target.where or 'all'}]",
            aim.parameter.leaves[aim.moved],
            weights,
        )

    def _require_control(
        self, aims: tuple[Goal, ...], goals: Goals, holding: list[tuple[int, int]]
    ) -> None:
        calibrated, nothing = self.world.calibrated, np.zeros(len(aims))
        swaps, start = [*calibrated.model.swaps, *holding], calibrated.system.start
        closure = Closure(calibrated.system, swaps, goals.levers, goals.graph)
        loose = diagnosis.undetermined(
            Problem(closure, start, nothing), closure.unknowns(start, nothing)
        )
        if loose:
            named = [a for a, lever in zip(aims, goals.levers, strict=True) if lever.name in loose]
            target = (named or aims)[-1].target
            raise InputError.at(
                target.place("instrument"),
                f"{target.instrument} cannot steer {target.outcome} here. The outcome is fixed by "
                "the closure or by other targets, or does not respond to this instrument. Choose "
                "another instrument, or a closure that leaves the outcome free.",
            )

    def _stepped(self, aims: tuple[Goal, ...], equilibrium: Equilibrium) -> bool:
        """Moves instruments to hit next year's stocks. True if that changes this year."""
        if not aims:
            return False
        walk, planned = self.walk, self.walk.step_values()
        now = walk.close(equilibrium, planned)
        wanted = np.array([self._wanted(aim, walk.step + 1, now) for aim in aims])
        sizes = np.array([size_of(a, self.world, w) for a, w in zip(aims, wanted, strict=True)])

        def values_at(levers: Floats) -> dict[str, Floats]:
            values = dict(planned)
            for aim, lever in zip(aims, levers, strict=True):
                name = aim.target.instrument
                unit = values[name] if aim.multiplies else 1.0
                values[name] = values[name] + lever * self._weights[aim] * unit
            return values

        def gaps_at(levers: Floats) -> Floats:
            following = walk.close(equilibrium, values_at(levers)).following
            state = walk.opened(following, walk.step + 1)
            reached = [aim.total(aim.gauge.of_state(state)) for aim in aims if aim.gauge.of_state]
            return np.asarray((np.array(reached) - wanted) / sizes)

        probes = np.array([0.1 if aim.multiplies else 1e-4 for aim in aims])
        search = self._searches.setdefault(aims, Broyden(probes, STEP_TOLERANCE))
        try:
            levers = search.root(gaps_at, np.zeros(len(aims)))
        except OutOfReach as error:
            raise out_of_reach(aims, error) from None
        values = values_at(levers)
        for aim in aims:
            self._require_sense(aim, values[aim.target.instrument])
        for name in {aim.target.instrument for aim in aims}:
            walk.plan.paths[name].shift[walk.step] += values[name] - planned[name]
        return largest(values["public_investment"] - planned["public_investment"]) > 1e-11
