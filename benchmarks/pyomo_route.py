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
from pyomo.environ import SolverFactory, assert_optimal_termination

from benchmarks.paths import beside_our_own
from cgemig.core.arrays import Floats
from cgemig.core.results import Effort
from cgemig.solver import Closure, Solution
from cgemig.solver.closure import largest
from cgemig.solver.ipopt import OPTIONS
from cgemig.study.job import Job

# Beside cgemig's own options. A square system needs no Hessian, and AMD is the fastest ordering.
FASTEST = {"hessian_constant": "yes", "mumps_pivot_order": 0}


class ThroughPyomo:
    def __init__(self, job: Job) -> None:
        model = job.calibrated.model
        self.pyomo = model.pyomo
        self.variables = [block[key] for block in model.blocks.values() for key in block]
        self.ipopt = _ipopt()
        self.effort = Effort()

    def solve(self, closure: Closure, given: Floats, *_: object) -> Solution:
        is_free = np.isin(np.arange(len(given)), closure.free).tolist()
        for variable, value, free in zip(self.variables, given.tolist(), is_free, strict=True):
            variable.set_value(value, skip_validation=True)
            variable.fixed = not free
        assert_optimal_termination(self.ipopt.solve(self.pyomo))
        values = np.array([variable.value for variable in self.variables])
        residual = largest(closure.system.graph.evaluate(values))
        self.effort += Effort(max_residual=residual, ipopt_calls=1)
        return Solution(values, np.zeros(0), residual)


def _ipopt() -> Any:
    places = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))
    program = shutil.which("ipopt", path=places)
    if not program:
        sys.exit("There is no program called ipopt. environment.yml installs one with conda.")
    return SolverFactory("ipopt", executable=program, options=OPTIONS | FASTEST)


def figures() -> dict[str, Any]:
    version = ".".join(map(str, _ipopt().version()[:3]))
    return beside_our_own(ThroughPyomo, repeats=1) | {"ipopt": version}
