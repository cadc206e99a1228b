"""The same Pyomo model solved the usual way: each year Pyomo writes it out and starts IPOPT.

Only the solver is replaced. The starting point is still extrapolated from the years before, and
the step between years is the same code.
"""

import os
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np
from pyomo.environ import SolverFactory, Var, assert_optimal_termination

from benchmarks.paths import beside_our_own
from cgemig.core.arrays import Floats
from cgemig.core.runs import Effort
from cgemig.solver import Closure, Solution
from cgemig.solver.closure import Problem, largest
from cgemig.solver.export import concrete_model
from cgemig.solver.ipopt import OPTIONS
from cgemig.study.job import Job

# Beside cgemig's own options. A square system needs no Hessian, and AMD is the fastest ordering.
FASTEST = {"hessian_constant": "yes", "mumps_pivot_order": 0}


class ThroughPyomo:
    noise = 0.0

    def __init__(self, job: Job) -> None:
        model = job.calibrated.in_pyomo()
        # `solve` gives each variable its value, and frees the unknowns.
        self.pyomo = concrete_model(model, job.calibrated.system.start, np.zeros(0, int))
        self.variables = {  # by their place among a year's values
            model[component.name].leaf(key): variable
            for component in self.pyomo.component_objects(Var)
            for key, variable in component.items()
        }
        self.ipopt = _ipopt()
        self.effort = Effort()

    def solve(self, closure: Closure, given: Floats, *_: object) -> Solution:
        free, values = set(closure.free.tolist()), given.copy()
        for leaf, variable in self.variables.items():
            variable.set_value(float(given[leaf]), skip_validation=True)
            variable.fixed = leaf not in free
        assert_optimal_termination(self.ipopt.solve(self.pyomo))
        values[list(self.variables)] = [variable.value for variable in self.variables.values()]
        residual = largest(closure.system.graph.evaluate(values))
        self.effort += Effort(max_residual=residual, ipopt_calls=1)
        problem = Problem(closure, given, np.zeros(0))
        return Solution(problem, closure.unknowns(values, problem.goals), values, residual)


def _ipopt() -> Any:
    places = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))
    program = shutil.which("ipopt", path=places)
    if not program:
        sys.exit("There is no program called ipopt. environment.yml installs one with conda.")
    return SolverFactory("ipopt", executable=program, options=OPTIONS | FASTEST)


def figures() -> dict[str, Any]:
    version = ".".join(map(str, _ipopt().version()[:3]))
    return beside_our_own(ThroughPyomo, repeats=1) | {"ipopt": version}
