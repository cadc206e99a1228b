"""What one more unit of a parameter adds to the objective, in every cell and year at once."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cgemig.core.economy import ALL
from cgemig.core.errors import Place, Problems
from cgemig.core.optimum import Returns
from cgemig.core.scenario import Row
from cgemig.model.framework.declared import Parameter
from cgemig.model.framework.outcome import items_of
from cgemig.parallel.workers import undisturbed
from cgemig.solver import Solver
from cgemig.solver.response import EXACT
from cgemig.study.choices.aims import Aim, aim_of
from cgemig.study.choices.best_plan import valuation_of
from cgemig.study.choices.figures import Figures
from cgemig.study.choices.optimum import unit_in_workbook
from cgemig.study.choices.outcomes import Outcomes
from cgemig.study.job import Job
from cgemig.study.paths import Paths
from cgemig.study.results.valuation import Valuation
from cgemig.study.rows.context import Context
from cgemig.study.targets.fitting import Fitting
from cgemig.study.years.simulation import Simulation
from cgemig.workbooks.records import word


@dataclass(frozen=True, eq=False)
class ReturnsTo:
    """The returns to a parameter are those of a shock added to the scenario's own workbook, so its
    targets stay met. For a baseline they are those of a shock in a scenario that extends it."""

    job: Job
    parameter: Parameter
    aim: Aim

    @classmethod
    def checked(cls, job: Job, typed: str, place: Place) -> "ReturnsTo":
        top, problems = job.study.scenario, Problems()
        compared = replace(top, baseline=top.baseline or top, file="")
        context = Context(
            job.study, job.calibrated, compared, problems, [], job.timetable.distribution
        )
        row = Row(value=0, places={"": place})
        if parameter := context.parameter(row, "", word(typed)):
            context.can_move(row, "", parameter, np.ones(len(parameter.cells), dtype=np.bool_))
        aim = aim_of(context)
        problems.raise_if_any()
        assert parameter and aim
        return cls(job, parameter, aim)

    @undisturbed()
    def solved(self) -> Returns:
        """It takes one backward pass, along a path whose solution is known."""
        job, parameter, study = self.job, self.parameter, self.job.study
        fitting, valuation = _at_the_margin(job.paths)
        objective, reading = Outcomes(study, valuation).objective(self.aim)
        simulation, cells = fitting.solved(), parameter.cells
        years, count = len(simulation.years), len(cells)
        unit = np.full(count, 1 / parameter.scale)
        shape = len(simulation.years[0]), years * count
        moves = [
            sparse.csr_array((unit, (parameter.leaves, step * count + np.arange(count))), shape)
            for step in range(years)
        ]
        job.paths.progress("Returns", 0, 1)
        values = Figures(fitting, [reading], EXACT).slopes(simulation, moves).reshape(years, count)
        items = items_of("name", cells)
        return Returns(
            parameter.declared.name,
            unit_in_workbook(parameter, study.economy.unit),
            objective,
            cells.regions,
            tuple(ALL if item == r else item for item, r in zip(items, cells.regions, strict=True)),
            values[: study.last_year - study.economy.base_year + 1],
        )


def _at_the_margin(paths: Paths) -> tuple[Fitting, Valuation]:
    """The scenario is ready for one more shock. A baseline gets it in a scenario of its own."""
    top, rule, settings = paths.study.scenario, paths.study.fitted_under, paths.study.settings
    own = paths.trajectory(top, rule)
    if top.reference is not top:
        fitting = paths.fitting(top, paths.before_targets(top))
        fitting.model.near = own.years
        return fitting, valuation_of(paths, top, fitting)
    solver, mover = Solver(settings, trial=True), paths.mover(rule)
    model = Simulation(top.name, paths.calibrated, own.plan, solver, mover, own.years, own.years)
    return Fitting(model, (), False, paths.progress), Valuation(paths.calibrated, own, settings)
