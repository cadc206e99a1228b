"""One study on its calibrated model: the baseline first, then each workbook's targets, then the
paths that are shown."""

import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from cgemig.core.arrays import Floats
from cgemig.core.errors import Impossible, InputError, NoSolution, Problems
from cgemig.core.optimum import Optimum
from cgemig.core.options import Affects
from cgemig.core.runs import Effort, Run
from cgemig.core.scenario import Choice, Scenario
from cgemig.model.migration_rule import MigrationRule, NobodyMoves
from cgemig.settings import AGENT_RULES, Settings
from cgemig.solver import Solver
from cgemig.solver.ipopt import chosen_interface
from cgemig.study.packing import pack, unpack
from cgemig.study.plan import Plan
from cgemig.study.refusals import require_enough_workers
from cgemig.study.series import run_of, with_variations
from cgemig.study.shocks import Change, shocked
from cgemig.study.simulation import Progress, Simulation, Trajectory, Unknowns, quietly
from cgemig.study.store import Store, key_of, model_key
from cgemig.study.study import Study
from cgemig.study.targets.fitting import Fitting
from cgemig.study.timetable import timetable_of
from cgemig.study.valuation import Valuation

Solved = TypeVar("Solved")
DECIDING_A_CHOICE = (
    *("last_year", "discount_rate", "inequality_aversion", "poverty_line", "objective_starts"),
    *("present_year", "poverty_overlap"),
)


@dataclass(frozen=True, eq=False)
class Fitted:
    plan: Plan
    effort: Effort
    optimum: Optimum | None = None
    unknowns: Unknowns | None = None  # of the pass that met the targets


def own_workbooks(scenario: Scenario) -> list[Scenario]:
    """The rows of these set a scenario apart from its baseline. A baseline has all its own."""
    shared = scenario.baseline.family() if scenario.baseline else []
    return [member for member in scenario.lineage() if member not in shared]


@dataclass(frozen=True, eq=False)
class PackedJob:
    """This is all that a worker needs to take up a job: the study, and what is solved already."""

    study: Study
    store: Store
    model_key: str
    solved: Mapping[str, bytes]
    stopped: str

    def opened(self) -> "Job":
        for key, packed in self.solved.items():
            self.store.put(key, packed)
        job = Job(self.study, self.store, quietly, self.model_key)
        job.stopped = self.stopped
        return job


class Job:
    """A new job calibrates the model and checks every row against it, but solves nothing yet."""

    def __init__(self, study: Study, store: Store, progress: Progress, model: str = "") -> None:
        self.study, self.store, self.progress = study, store, progress
        self.model_key = model or model_key(study)
        try:
            self.calibrated = store.model(self.model_key, study)
        except InputError as error:
            raise InputError(*study.problems, *error.problems) from None
        self.timetable = timetable_of(study, self.calibrated)
        settings = study.settings
        # Targets are solved under the equation, whichever agents then take its place.
        self._fitted_under = "none" if settings.migration == "none" else "equation"
        solving = chosen_interface(settings.solver), settings.affecting(Affects.PATHS)
        self._key = key_of(
            self.model_key, solving, self._fitted_under, self.timetable.length, study.is_static
        )
        self._solved: dict[str, Any] = {}
        self._plan_keys: dict[tuple[Scenario, str], str] = {}
        self._chosen: dict[Scenario, dict[Change, Choice]] = {}
        self.keeps_best = False  # whether Ctrl-C ends only a search for the best choice
        self.stopped = ""  # once one is ended, this keeps what follows apart from true optima

    @property
    def runs(self) -> int:
        """There is more than one only where chance plays a part."""
        routes, settings = self.calibrated.routes, self.study.settings
        by_chance = settings.migration in AGENT_RULES and not self.study.is_static
        return settings.runs if by_chance and routes.rate.size else 1

    @property
    def settings_in_force(self) -> Settings:
        """Where agents decide, these have the count of them that is really used."""
        settings = self.study.settings
        if settings.migration in AGENT_RULES:
            return settings.with_enough_agents(self.calibrated.routes)
        return settings

    def plan_key(self, scenario: Scenario | None) -> str:
        """The key covers all that a scenario's solved plan depends on."""
        if scenario is None:
            return self._key
        if (scenario, self.stopped) not in self._plan_keys:
            self._plan_keys[scenario, self.stopped] = self._new_plan_key(scenario)
        return self._plan_keys[scenario, self.stopped]

    def _new_plan_key(self, scenario: Scenario) -> str:
        changes = [(c.shock, c.first, c.stop, c.amount) for c in self.timetable.changes[scenario]]
        goals = [
            (a.target, a.repricing, a.move, a.origin, a.first, a.last, a.paying.tobytes())
            for a in self.timetable.goals[scenario]
        ]
        links = (
            self.plan_key(scenario.parent),
            self.plan_key(scenario.baseline),
            scenario.is_baseline,
        )
        if question := self.timetable.questions[scenario]:
            settings = [getattr(self.study.settings, name) for name in DECIDING_A_CHOICE]
            return key_of(links, changes, goals, question.key, settings, self.stopped)
        return key_of(links, changes, goals)

    def path_key(self, scenario: Scenario, rule: str, draw: int) -> str:
        chance = (
            (self.settings_in_force.affecting(Affects.AGENTS), draw) if rule in AGENT_RULES else ()
        )
        return key_of(self.plan_key(scenario), rule, chance)

    def plan_keys(self) -> list[str]:
        return [self.plan_key(scenario) for scenario in self.study.scenario.family()]

    def shown_keys(self) -> list[str]:
        """These are the first run's paths: the baseline's, then the scenario's."""
        top, rule = self.study.scenario, self.study.settings.migration
        return [self.path_key(s, rule, 0) for s in dict.fromkeys((top.reference, top))]

    def packed_job(self, keys: Iterable[str]) -> PackedJob:
        """A worker gets whichever of `keys` are solved."""
        found = {
            key: pack(self._solved[key]) if key in self._solved else self.store.get(key)
            for key in keys
        }
        solved = {key: packed for key, packed in found.items() if packed}
        return PackedJob(self.study, self.store, self.model_key, solved, self.stopped)

    def _kept(self, key: str, kind: type[Solved], solve: Callable[[], Solved]) -> Solved:
        """A fresh result is packed and unpacked too, so that it is the same as a stored one."""
        if key not in self._solved:
            packed = self.store.get(key)
            found = unpack(packed) if packed else None
            if not isinstance(found, kind):
                self.store.put(key, packed := pack(solve()))
                found = unpack(packed)
            self._solved[key] = found
        kept: Solved = self._solved[key]
        return kept

    def plan(self, scenario: Scenario | None) -> Plan:
        """A target is solved only in the workbook that states it; others inherit the result."""
        return self._fitted(scenario).plan if scenario else Plan(self.timetable.length)

    def fitting_effort(self) -> Effort:
        """This fits all that the study needs. The work counts even if an earlier command did it."""
        return sum((self._fitted(s).effort for s in self.study.scenario.family()), Effort())

    def optimum(self, scenario: Scenario) -> Optimum | None:
        return self._fitted(scenario).optimum

    def chosen(self, scenario: Scenario) -> Mapping[Change, Choice]:
        """These shocks stand for a workbook's solved choices. Each comes with its row."""
        question = self.timetable.questions[scenario]
        if question and scenario not in self._chosen and (optimum := self.optimum(scenario)):
            pairs = zip(question.unknowns, optimum.amounts, strict=True)
            self._chosen[scenario] = {u.change(amount.value): u.row for u, amount in pairs}
        return self._chosen.get(scenario, {})

    def before_targets(self, scenario: Scenario) -> Plan:
        return self._shocked(scenario, self.chosen(scenario))

    def _shocked(self, scenario: Scenario, more: Iterable[Change] = ()) -> Plan:
        problems, changes = Problems(), [*self.timetable.changes[scenario], *more]
        plan = shocked(self.plan(scenario.parent), changes, problems)
        problems.raise_if_any()
        return plan

    def _fitted(self, scenario: Scenario) -> Fitted:
        if self.timetable.questions[scenario]:
            return self._best(scenario)

        def fit() -> Fitted:
            fitting = self.fitting(scenario, self._shocked(scenario), is_compared=False)
            if not fitting.has_work:
                return Fitted(fitting.model.plan, Effort())
            met = fitting.solved()
            return Fitted(met.plan, fitting.effort, unknowns=Unknowns.of(met.solutions))

        return self._kept(self.plan_key(scenario), Fitted, fit)

    def _best(self, scenario: Scenario) -> Fitted:
        """The search comes before its key is taken, since Ctrl-C changes the key."""
        from cgemig.study.choices.optimum import STOPPED, choose
        from cgemig.study.choices.outcomes import Outcomes

        question, key = self.timetable.questions[scenario], self.plan_key(scenario)
        if question and key not in self._solved and not self.store.get(key):
            fitting = self.fitting(scenario, self._shocked(scenario))
            outcomes = Outcomes(self.study, self._valuation(scenario, fitting))
            plan, optimum = choose(scenario.name, question, fitting, outcomes, self.keeps_best)
            if optimum.doubt == STOPPED:
                self.stopped = self.stopped or uuid.uuid4().hex
            fitted = Fitted(plan, fitting.effort, optimum)
            self.store.put(self.plan_key(scenario), pack(fitted))
        return self._kept(self.plan_key(scenario), Fitted, lambda: fitted)

    def _valuation(self, scenario: Scenario, fitting: Fitting) -> Valuation:
        """A workbook with no baseline is measured from its own path with nothing chosen."""
        if scenario.baseline:
            baseline = self.trajectory(scenario.baseline, self._fitted_under, 0)
        else:
            unchosen = fitting.solved()
            baseline = Trajectory(unchosen.years, (), unchosen.plan, Effort())
        return Valuation(self.calibrated, baseline, self.study.settings)

    def at_the_margin(self) -> tuple[Fitting, Valuation]:
        """The scenario is ready for one more shock. A baseline gets it in a scenario of its own."""
        top, rule = self.study.scenario, self._fitted_under
        own = self.trajectory(top, rule, 0)
        if top.reference is not top:
            fitting = self.fitting(top, self.before_targets(top))
            fitting.model.near = own.years
            return fitting, self._valuation(top, fitting)
        solver, mover = Solver(self.study.settings, trial=True), self._rule(rule, 0)
        model = Simulation(top.name, self.calibrated, own.plan, solver, mover, own.years, own.years)
        valuation = Valuation(self.calibrated, own, self.study.settings)
        return Fitting(model, (), False, self.progress), valuation

    def fitting(self, scenario: Scenario, plan: Plan, is_compared: bool = True) -> Fitting:
        """This is ready to meet a workbook's targets on a plan. One with no baseline of its own
        also holds unemployment. Unless it `is_compared`, only targets call for the baseline."""
        goals, rule = self.timetable.goals[scenario], self._fitted_under
        baseline = self._baseline_years(scenario, rule, 0) if goals or is_compared else ()
        name, solver = f"{scenario.name} (targets)", Solver(self.study.settings, trial=True)
        model = Simulation(name, self.calibrated, plan, solver, self._rule(rule, 0), baseline)
        model.is_policy = not scenario.is_baseline
        if goals:
            model.near = self._near(scenario.parent, baseline)
        return Fitting(model, goals, scenario.baseline is None, self.progress)

    def _baseline_years(self, scenario: Scenario, rule: str, draw: int) -> Sequence[Floats]:
        return self.trajectory(scenario.baseline, rule, draw).years if scenario.baseline else ()

    def _rule(self, name: str, draw: int) -> MigrationRule | None:
        if name in AGENT_RULES:
            from cgemig.agents.layer.migration import agent_rule

            return agent_rule(name, self.calibrated.routes, self.study.settings, draw)
        return NobodyMoves() if name == "none" else None

    def trajectory(self, scenario: Scenario, rule: str, draw: int) -> Trajectory:
        """Only the first run's are stored; later runs are kept as results, which are smaller."""
        plan, key = self.plan(scenario), self.path_key(scenario, rule, draw)

        def simulated() -> Trajectory:
            return self.simulation(scenario, plan, rule, draw).run(self.progress)

        if draw and key not in self._solved:
            self._solved[key] = simulated()
        return self._kept(key, Trajectory, simulated)

    def simulation(self, scenario: Scenario, plan: Plan, rule: str, draw: int = 0) -> Simulation:
        """Each has a fresh solver, so that it depends on its inputs and its seed alone."""
        baseline, solver = self._baseline_years(scenario, rule, draw), Solver(self.study.settings)
        mover, name = self._rule(rule, draw), scenario.name
        if rule != self.study.settings.migration:
            name += f" (under the {rule})"
        near = self._near(scenario, baseline) if rule == self._fitted_under else ()
        is_policy = not scenario.is_baseline
        return Simulation(
            name, self.calibrated, plan, solver, mover, baseline, near, is_policy=is_policy
        )

    def _near(self, scenario: Scenario | None, baseline: Sequence[Floats]) -> Sequence[Floats]:
        """A path starts from the last that met any of its targets, which is often the same."""
        for workbook in reversed(own_workbooks(scenario)) if scenario else ():
            if unknowns := self._fitted(workbook).unknowns:
                return list(unknowns.over(self.calibrated.system.start, baseline))
        return baseline

    def pair(self, draw: int = 0, plan: Plan | None = None) -> tuple[Run, Run]:
        """The scenario and its baseline are run under the same random numbers.

        A `plan` takes the place of the scenario's own.
        """
        try:
            return self._pair(self.study.settings.migration, draw, plan)
        except Impossible:
            raise
        except NoSolution as error:  # a slip that a warning points to is the likeliest cause
            cautions = (f"  Warning: {warning}" for warning in self.timetable.warnings)
            raise NoSolution("\n".join([str(error), *cautions])) from None

    def pair_under_equation(self) -> tuple[Run, Run] | None:
        """Agents are shown beside this. Their own results stand even if it has no solution."""
        try:
            return self._pair("equation", 0, None)
        except NoSolution:
            return None

    def _pair(self, rule: str, draw: int, plan: Plan | None) -> tuple[Run, Run]:
        study, top = self.study, self.study.scenario
        length = study.last_year - study.economy.base_year + 1
        goals = (goal for s in own_workbooks(top) for goal in self.timetable.goals[s])
        instruments = list(dict.fromkeys(goal.parameter for goal in goals))

        def shown(scenario: Scenario, trajectory: Trajectory, against: Run | None) -> Run:
            run = run_of(scenario.name, self.calibrated, trajectory, length, instruments)
            require_enough_workers(run, study)
            return with_variations(run, against or run, study.economy)

        first = top.reference
        theirs = self.trajectory(first, rule, draw)
        baseline = shown(first, theirs, None)
        if top is first:
            return baseline, baseline
        if plan:
            path = self.simulation(top, plan, rule, draw).run(self.progress)
        else:
            path = self.trajectory(top, rule, draw)
        run, valuation = (
            shown(top, path, baseline),
            Valuation(self.calibrated, theirs, study.settings),
        )
        if any(s.choices for s in own_workbooks(top)) or valuation.spends_differently(path):
            run = valuation.appraised(run, path)
        return run, baseline
