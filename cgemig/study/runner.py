"""Runs studies: the baseline first, then each workbook's targets, then the paths that are shown."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from cgemig.agents.settings import AgentSettings
from cgemig.cge.settings import ModelSettings
from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Problems
from cgemig.core.options import Options
from cgemig.core.results import Effort, Results, Run
from cgemig.core.scenario import Scenario
from cgemig.dynamics.migration import MigrationRule, NobodyMoves, WageRatioRule
from cgemig.dynamics.settings import DynamicSettings
from cgemig.dynamics.transition import Year
from cgemig.solver import Solver, SolverSettings
from cgemig.study.account import account_of, own_workbooks
from cgemig.study.fitting import fit
from cgemig.study.plan import Plan
from cgemig.study.script import Script, script_of
from cgemig.study.series import Registry, with_variations
from cgemig.study.shocks import shocked
from cgemig.study.study import Study
from cgemig.study.walk import Progress, Trajectory, Walk
from cgemig.study.world import World, build_world
from cgemig.workbooks.scenario_settings import AGENT_RULES

Kept = TypeVar("Kept")


def _quietly(task: str, done: int, steps: int) -> None:
    pass


class Memo:
    """The last few results of pure functions. Forgetting one changes no number."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        if key not in self._kept:
            made = make()
            self._kept[key] = made
            if len(self._kept) > self._size:
                self._kept.popitem(last=False)
        self._kept.move_to_end(key)
        found: Kept = self._kept[key]
        return found


def _values(study: Study, *kinds: type[Options]) -> tuple[object, ...]:
    return tuple(getattr(study.settings, name) for kind in kinds for name in kind.model_fields)


class Runner:
    """Studies that run on one runner share a calibrated model, and a baseline, where they can."""

    def __init__(self, progress: Progress = _quietly) -> None:
        self.progress = progress
        self.worlds, self.plans, self.paths = Memo(1), Memo(16), Memo(4)

    def prepare(self, study: Study) -> "Job":
        """Calibrates the model and checks every row against it, with nothing solved yet."""

        def built() -> tuple[World, Registry]:
            world = build_world(study)
            return world, Registry(world)

        key = study.data_digest, _values(study, ModelSettings, DynamicSettings), study.blocks
        try:
            world, registry = self.worlds.get(key, built)
        except InputError as error:
            raise InputError(*study.problems, *error.problems) from None
        return Job(self, study, world, registry, script_of(study, world), key)

    def run(self, study: Study) -> Results:
        started = time.perf_counter()
        job = self.prepare(study)
        results = job.results(*job.pair())
        return replace(results, seconds=time.perf_counter() - started)


class Job:
    """One study on a runner."""

    def __init__(
        self,
        runner: Runner,
        study: Study,
        world: World,
        registry: Registry,
        script: Script,
        world_key: Hashable,
    ) -> None:
        self.runner, self.study, self.world = runner, study, world
        self.registry, self.script = registry, script
        self.effort = Effort()
        settings = study.settings
        # Targets are solved under the equation, whichever agents then take its place.
        self._fitted_under = "none" if settings.migration == "none" else "equation"
        solving = _values(study, SolverSettings), self._fitted_under, settings.paid_by
        self._key = world_key, solving, script.length, study.is_static

    def key(self, scenario: Scenario | None) -> Hashable:
        """All that a scenario's solved plan depends on."""
        if scenario is None:
            return self._key
        changes = [(c.shock, c.first, c.stop) for c in self.script.changes[scenario]]
        aims = [(a.target, a.method, a.first, a.last) for a in self.script.aims[scenario]]
        return self.key(scenario.parent), self.key(scenario.baseline), (*changes, *aims)

    def plan(self, scenario: Scenario | None) -> Plan:
        """A target is solved only in the workbook that states it; others inherit the result."""
        if scenario is None:
            return Plan(self.script.length)
        return self.runner.plans.get(self.key(scenario), lambda: self._fitted(scenario))

    def _fitted(self, scenario: Scenario) -> Plan:
        problems, aims = Problems(), self.script.aims[scenario]
        plan = shocked(self.plan(scenario.parent), self.script.changes[scenario], problems)
        problems.raise_if_any()
        baseline = self._baseline_years(scenario, self._fitted_under, 0) if aims else ()

        def start_walk(trial: Plan, near: Sequence[Floats]) -> Walk:
            solver, rule = (
                Solver(self.study.settings, trial=True),
                self._rule(self._fitted_under, 0),
            )
            name = f"{scenario.name} (targets)"
            return Walk(name, self.world, trial, solver, rule, baseline, near)

        is_baseline = scenario.baseline is None
        plan, effort = fit(self.world, plan, aims, is_baseline, start_walk, self.runner.progress)
        self.effort += effort
        return plan

    def _baseline_years(self, scenario: Scenario, rule: str, draw: int) -> Sequence[Year]:
        return self.trajectory(scenario.baseline, rule, draw).years if scenario.baseline else ()

    def _rule(self, name: str, draw: int) -> MigrationRule:
        routes, settings = self.world.transition.population.routes, self.study.settings
        if name in AGENT_RULES:
            from cgemig.agents.layer import agent_rule

            return agent_rule(name, routes, settings, draw)
        return (
            NobodyMoves()
            if name == "none"
            else WageRatioRule(routes, settings.migration_elasticity)
        )

    def trajectory(self, scenario: Scenario, rule: str, draw: int) -> Trajectory:
        """Always from a fresh solver, so that it depends on its inputs and its seed alone."""
        settings = self.study.settings

        def walked() -> Trajectory:
            baseline = self._baseline_years(scenario, rule, draw)
            plan, solver = self.plan(scenario), Solver(settings)
            walk = Walk(scenario.name, self.world, plan, solver, self._rule(rule, draw), baseline)
            found = walk.to_the_end(self.script.length, self.runner.progress)
            self.effort += found.effort
            return found

        chance = (_values(self.study, AgentSettings), draw) if rule in AGENT_RULES else ()
        return self.runner.paths.get((self.key(scenario), rule, chance), walked)

    def pair(self, draw: int = 0) -> tuple[Run, Run]:
        """The scenario and its baseline, under the same random numbers."""
        study, top = self.study, self.study.scenario
        length = study.last_year - study.economy.base_year + 1
        own = own_workbooks(top)
        instruments = list({aim.parameter: None for s in own for aim in self.script.aims[s]})
        runs = [
            self.registry.run(
                s.name, self.trajectory(s, study.settings.migration, draw), length, instruments
            )
            for s in filter(None, (top.baseline, top))
        ]
        baseline = with_variations(runs[0], runs[0], study.economy)
        return with_variations(
            runs[1], baseline, study.economy
        ) if top.baseline else baseline, baseline

    def results(self, scenario: Run, baseline: Run) -> Results:
        return account_of(self, scenario, baseline)
