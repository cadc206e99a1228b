"""IPOPT as an optimiser, for a few variables whose functions are costly to evaluate.

It is given exact first derivatives, and builds its own limited-memory Hessian from them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.solver.ipopt import QUIET, callback

OPTIONS: dict[str, Any] = QUIET | {
    "hessian_approximation": "limited-memory",
    "limited_memory_max_history": 30,
    "limited_memory_init_val": 0.3,  # policy is nearly linear, so the first steps can be long
    "mu_strategy": "monotone",
    "mu_init": 1e-7,  # following the barrier down would cost a third more iterations
    "nlp_scaling_method": "none",  # the caller knows the problem's scale
    "tol": 1e-4,
    "compl_inf_tol": 1e-6,  # so that a variable ends on its bound, and not near it
    "constr_viol_tol": 1e-7,
    "bound_relax_factor": 0.0,  # beyond its bounds a function may be undefined
    "bound_push": 1e-10,  # the caller gives a start inside the bounds
    "bound_frac": 1e-10,
    "max_iter": 150,
}


@dataclass(frozen=True, eq=False)
class Programme:
    """The first of `values` is minimised, and the others must lie from `floor` to `ceiling`.

    `slopes` has a row for each of them. Values of NaN make IPOPT shorten its step, and an exception
    ends the search.
    """

    values: Callable[[Floats], Floats]
    slopes: Callable[[Floats], Floats]
    low: Floats
    high: Floats
    floor: Floats
    ceiling: Floats


@dataclass(frozen=True, eq=False)
class Ending:
    """A constraint's multiplier is the fall in the objective when its bounds rise by one."""

    point: Floats
    multipliers: Floats
    is_optimal: bool


def minimise(programme: Programme, start: Floats, interface: str) -> Ending:
    """Call it within `ctrl_c_held`, or CasADi may swallow Ctrl-C."""
    functions = _Functions(programme)
    ending = (_through_cyipopt if interface == "cyipopt" else _through_casadi)(functions, start)
    if functions.error:
        raise functions.error
    return ending


class _Functions:
    """An exception cannot pass through IPOPT. So it is kept, and every function is undefined from
    then on, at which IPOPT soon gives up. The names are those that cyipopt calls."""

    def __init__(self, programme: Programme) -> None:
        self.programme, self.rows = programme, 1 + len(programme.floor)
        self.error: BaseException | None = None

    def objective(self, point: Floats) -> float:
        return float(self._called(self.programme.values, point, 1)[0, 0])

    def constraints(self, point: Floats) -> Floats:
        return self._called(self.programme.values, point, 1)[1:, 0]

    def gradient(self, point: Floats) -> Floats:
        return self._called(self.programme.slopes, point, len(point))[0, :]

    def jacobian(self, point: Floats) -> Floats:
        return self._called(self.programme.slopes, point, len(point))[1:].ravel()

    def _called(self, function: Callable[[Floats], Floats], point: Floats, width: int) -> Floats:
        if self.error is None:
            try:
                return function(point.copy()).reshape(self.rows, width)
            except BaseException as error:
                self.error = error
        return np.full((self.rows, width), np.nan)


def _through_cyipopt(functions: _Functions, start: Floats) -> Ending:
    import cyipopt

    p = functions.programme
    nlp = cyipopt.Problem(len(start), len(p.floor), functions, p.low, p.high, p.floor, p.ceiling)
    for name, value in (OPTIONS | {"check_derivatives_for_naninf": "yes"}).items():
        nlp.add_option(name, value)
    found, outcome = nlp.solve(start)
    nlp.close()
    return Ending(found, outcome["mult_g"], outcome["status"] in (0, 1))


def _through_casadi(functions: _Functions, start: Floats) -> Ending:
    import casadi

    p, size = functions.programme, len(start)
    count, dense = len(p.floor), casadi.Sparsity.dense
    # CasADi does not keep Python callbacks alive, so this list must.
    callbacks = [
        callback("objective", functions.objective, size, dense(1)),
        callback("gradient", functions.gradient, size, dense(size)),
    ]
    if count:
        callbacks.append(callback("constraints", functions.constraints, size, dense(count)))
        callbacks.append(callback("jacobian", functions.jacobian, size, dense(size, count)))
    x, none = casadi.MX.sym("x", size), casadi.MX.sym("p", 0)
    objective, gradient, *rest = (each(x) for each in callbacks)
    constraints, by_column = rest or (casadi.MX(0, 1), casadi.MX(size, 0))
    solver = casadi.nlpsol(
        "optimiser",
        "ipopt",
        {"x": x, "f": objective, "g": constraints},
        {
            "grad_f": casadi.Function("grad_f", [x, none], [objective, gradient]),
            "jac_g": casadi.Function("jac_g", [x, none], [constraints, by_column.T]),
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "print_time": False,
            "show_eval_warnings": False,
            "ipopt": OPTIONS,
        },
    )
    found = solver(x0=start, lbx=p.low, ubx=p.high, lbg=p.floor, ubg=p.ceiling)
    point, multipliers = (found[name].full().ravel() for name in ("x", "lam_g"))
    return Ending(point, multipliers, bool(solver.stats()["success"]))
