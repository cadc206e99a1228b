"""One study on its calibrated model: the baseline first, then each workbook's targets, then the
paths that are shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from cgemig.agents.layer.settings import AgentSettings
from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, NoSolution, Problems
from cgemig.core.results import Effort, Run
from cgemig.core.scenario import Scenario
from cgemig.model.between_years.transition import Year
from cgemig.model.migration_rule import MigrationRule, NobodyMoves, WageRatioRule
from cgemig.solver import Solver
from cgemig.solver.ipopt import chosen_interface
from cgemig.study.fitting import fit
from cgemig.study.packing import pack, unpack
from cgemig.study.plan import Plan
from cgemig.study.series import with_variations
from cgemig.study.shocks import shocked
from cgemig.study.store import Store, key_of, model_key, values_of
from cgemig.study.study import Study
from cgemig.study.timetable import timetable_of
from cgemig.study.walk import Progress, Trajectory, Walk
from cgemig.workbooks.scenario.settings import AGENT_RULES

Solved = TypeVar("Solved")


def quietly(task: str, done: int, steps: int) -> None:
    pass


def own_workbooks(scenario: Scenario) -> list[Scenario]:
    """Those whose rows set a scenario apart from its baseline; for a baseline, all of them."""
    shared = scenario.baseline.family() if scenario.baseline else []
    return [member for member in scenario.lineage() if member not in shared]


@dataclass(frozen=True, eq=False)
class PackedJob:
    """All that a worker needs to take up a job: the study, and what is solved already."""

    study: Study
    store: Store
    model_key: str
    solved: Mapping[str, bytes]

    def opened(self) -> "Job":
        for key, packed in self.solved.items():
            self.store.put(key, packed)
        return Job(self.study, self.store, quietly, self.model_key)


class Job:
    """Making one calibrates the model and checks every row against it, with nothing solved yet."""

    def __init__(self, study: Study, store: Store, progress: Progress, model: str = "") -> None:
        self.study, self.store, self.progress = study, store, progress
        self.model_key = model or model_key(study)
        try:
            self.registry = store.model(self.model_key, study)
        except InputError as error:
            raise InputError(*study.problems, *error.problems) from None
        self.world = self.registry.world
        self.timetable = timetable_of(study, self.world)
        settings = study.settings
        # Targets are solved under the equation, whichever agents then take its place.
        self._fitted_under = "none" if settings.migration == "none" else "equation"
        solving = chosen_interface(settings.solver), settings.predictor, self._fitted_under
        self._key = key_of(self.model_key, solving, self.timetable.length, study.is_static)
        self._solved: dict[str, Any] = {}

    @property
    def runs(self) -> int:
        """More than one only where chance plays a part."""
        routes, settings = self.world.transition.population.routes, self.study.settings
        by_chance = settings.migration in AGENT_RULES and not self.study.is_static
        return settings.runs if by_chance and routes.rate.size else 1

    def plan_key(self, scenario: Scenario | None) -> str:
        """Of all that a scenario's solved plan depends on."""
        if scenario is None:
            return self._key
        changes = [(c.shock, c.first, c.stop) for c in self.timetable.changes[scenario]]
        goals = [
            (a.target, a.method, a.origin, a.first, a.last, a.paying.tobytes())
            for a in self.timetable.goals[scenario]
        ]
        links = self.plan_key(scenario.parent), self.plan_key(scenario.baseline)
        return key_of(links, changes, goals)

    def path_key(self, scenario: Scenario, rule: str, draw: int) -> str:
        chance = (values_of(self.study, AgentSettings), draw) if rule in AGENT_RULES else ()
        return key_of(self.plan_key(scenario), rule, chance)

    def plan_keys(self) -> list[str]:
        return [self.plan_key(scenario) for scenario in self.study.scenario.family()]

    def shown_keys(self) -> list[str]:
        """Of the first run's paths: the baseline's, then the scenario's."""
        top, rule = self.study.scenario, self.study.settings.migration
        return [self.path_key(s, rule, 0) for s in (top.baseline, top) if s]

    def packed_job(self, keys: Iterable[str]) -> PackedJob:
        """For a worker, with whichever of `keys` are solved."""
        found = {
            key: pack(self._solved[key]) if key in self._solved else self.store.get(key)
            for key in keys
        }
        solved = {key: packed for key, packed in found.items() if packed}
        return PackedJob(self.study, self.store, self.model_key, solved)

    def _kept(self, key: str, solve: Callable[[], Solved]) -> Solved:
        """A fresh result is packed and unpacked too, so that it is the same as a stored one."""
        if key not in self._solved:
            packed = self.store.get(key) or pack(solve())
            self.store.put(key, packed)
            self._solved[key] = unpack(packed, self.world.calibrated)
        found: Solved = self._solved[key]
        return found

    def plan(self, scenario: Scenario | None) -> Plan:
        """A target is solved only in the workbook that states it; others inherit the result."""
        return self._fitted(scenario)[0] if scenario else Plan(self.timetable.length)

    def fitting_effort(self) -> Effort:
        """Fits all that the study needs. The work counts even if an earlier command did it."""
        return sum((self._fitted(s)[1] for s in self.study.scenario.family()), Effort())

    def before_targets(self, scenario: Scenario) -> Plan:
        problems = Problems()
        plan = shocked(self.plan(scenario.parent), self.timetable.changes[scenario], problems)
        problems.raise_if_any()
        return plan

    def _fitted(self, scenario: Scenario) -> tuple[Plan, Effort]:
        return self._kept(self.plan_key(scenario), lambda: self._fit(scenario))

    def _fit(self, scenario: Scenario) -> tuple[Plan, Effort]:
        plan, goals, rule = (
            self.before_targets(scenario),
            self.timetable.goals[scenario],
            self._fitted_under,
        )
        baseline = self._baseline_years(scenario, rule, 0) if goals else ()

        def start_walk(trial: Plan, near: Sequence[Floats]) -> Walk:
            name, solver = f"{scenario.name} (targets)", Solver(self.study.settings, trial=True)
            return Walk(name, self.world, trial, solver, self._rule(rule, 0), baseline, near)

        return fit(self.world, plan, goals, scenario.baseline is None, start_walk, self.progress)

    def _baseline_years(self, scenario: Scenario, rule: str, draw: int) -> Sequence[Year]:
        return self.trajectory(scenario.baseline, rule, draw).years if scenario.baseline else ()

    def _rule(self, name: str, draw: int) -> MigrationRule:
        routes, settings = self.world.transition.population.routes, self.study.settings
        if name in AGENT_RULES:
            from cgemig.agents.layer.migration import agent_rule

            return agent_rule(name, routes, settings, draw)
        if name == "none":
            return NobodyMoves()
        return WageRatioRule(routes, settings.migration_elasticity)

    def trajectory(self, scenario: Scenario, rule: str, draw: int) -> Trajectory:
        """Only the first run's are stored; later runs are kept as results, which are smaller."""
        key = self.path_key(scenario, rule, draw)

        def walked() -> Trajectory:
            return self._walked(scenario, self.plan(scenario), rule, draw)

        if draw and key not in self._solved:
            self._solved[key] = walked()
        return self._kept(key, walked)

    def _walked(self, scenario: Scenario, plan: Plan, rule: str, draw: int) -> Trajectory:
        """Always from a fresh solver, so that it depends on its inputs and its seed alone."""
        baseline, solver = self._baseline_years(scenario, rule, draw), Solver(self.study.settings)
        walk = Walk(scenario.name, self.world, plan, solver, self._rule(rule, draw), baseline)
        return walk.to_the_end(self.timetable.length, self.progress)

    def pair(self, draw: int = 0, plan: Plan | None = None) -> tuple[Run, Run]:
        """The scenario and its baseline, under the same random numbers.

        A `plan` takes the place of the scenario's own.
        """
        try:
            return self._pair(draw, plan)
        except NoSolution as error:  # a slip that a warning points to is the likeliest cause
            cautions = (f"  Warning: {warning}" for warning in self.timetable.warnings)
            raise NoSolution("\n".join([str(error), *cautions])) from None

    def _pair(self, draw: int, plan: Plan | None) -> tuple[Run, Run]:
        study, top, rule = self.study, self.study.scenario, self.study.settings.migration
        length = study.last_year - study.economy.base_year + 1
        goals = (goal for s in own_workbooks(top) for goal in self.timetable.goals[s])
        instruments = list(dict.fromkeys(goal.parameter for goal in goals))

        def filed(scenario: Scenario, trajectory: Trajectory, against: Run | None) -> Run:
            run = self.registry.run(scenario.name, trajectory, length, instruments)
            return with_variations(run, against or run, study.economy)

        first = top.baseline or top
        baseline = filed(first, self.trajectory(first, rule, draw), None)
        if top is first:
            return baseline, baseline
        path = self._walked(top, plan, rule, draw) if plan else self.trajectory(top, rule, draw)
        return filed(top, path, baseline), baseline
