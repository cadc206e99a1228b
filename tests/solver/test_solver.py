import math
import signal
import sys
from importlib.util import find_spec

import numpy as np
import pyomo.core as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import differentiate

from cgemig.core.errors import InputError
from cgemig.reporting.record import read_record
from cgemig.solver import (
    Closure,
    Lever,
    Solver,
    SolverSettings,
    SquareSystem,
    Unsolved,
    ipopt,
    solve,
)
from cgemig.solver.closure import Problem
from cgemig.solver.diagnosis import undetermined


@pytest.fixture(params=["on", "off"])
def settings(request):
    return SolverSettings(predictor=request.param)


def market():
    """Demand is income / price and supply 2 price, so price = sqrt(income / 2)."""
    system = SquareSystem()
    income = system.exogenous("income", ["town", "country"], value=2.0)
    price = system.variable("price", income.keys)

    @system.equation(determines=price)
    def clearing(place):
        return income[place] / price[place] == 2 * price[place]

    return system, income, price


def test_cyipopt_is_used_wherever_it_is_installed():
    assert Solver().interface == ("cyipopt" if find_spec("cyipopt") else "casadi")


@pytest.mark.parametrize(
    ("broken", "solver", "said"),
    [
        ("cyipopt", "auto", "casadi"),
        ("cyipopt", "cyipopt", "cyipopt, which does not load (DLL load failed). Set it to auto"),
        ("casadi", "casadi", "casadi does not load (DLL load failed). Install it again"),
    ],
)
def test_a_solver_that_does_not_load_gives_way_or_is_named(
    cgemig, study, monkeypatch, broken, solver, said
):
    (study / f"{broken}.py").write_text('raise ImportError("DLL load failed")')
    monkeypatch.syspath_prepend(study)
    monkeypatch.delitem(sys.modules, broken, raising=False)
    monkeypatch.setattr(ipopt, "_fault_in", ipopt._fault_in.__wrapped__)
    ran = cgemig("scenario", "baseline", "--set", f"solver={solver}")
    if solver == "auto":
        assert read_record(study / "reports/baseline")["solver"] == said
    else:
        assert ran.status == 2 and said in ran.err


def test_ipopt_is_called_and_does_the_work_without_the_predictor(settings):
    system, income, price = market()
    closure = Closure(system.translate())
    given = closure.system.start.copy()
    given[income.leaves] = 50, 18
    solver = Solver(settings)
    assert solver.solve(closure, given).of(price) == pytest.approx([5, 3], rel=1e-10)
    assert solver.effort.ipopt_calls == 1
    assert (solver.effort.ipopt_iterations > 0) == (settings.predictor == "off")
    assert (solver.effort.predictor_steps > 0) == (settings.predictor == "on")


def test_a_swap_frees_an_exogenous_value(settings):
    system, income, price = market()
    closure = Closure(system.translate(), swaps=[(price.leaf("town"), income.leaf("town"))])
    given = closure.system.start.copy()
    given[price.leaf("town")] = 3
    assert Solver(settings).solve(closure, given)[income, "town"] == pytest.approx(18)


@pytest.mark.parametrize("weights", [None, np.array([1.0, 4.0])])
def test_a_lever_meets_its_goal(settings, weights):
    system, income, price = market()
    lever = Lever("incomes", "total", np.arange(2), weights)
    goal = system.graph_of([price["town"] + price["country"]])
    closure = Closure(system.translate(), levers=[lever], goals=goal)
    found = Solver(settings).solve(closure, closure.system.start, goals=np.array([5.0]))
    town, country = found.of(income) - 2
    assert country == pytest.approx(town if weights is None else 4 * town)
    assert np.sqrt(found.of(income) / 2).sum() == pytest.approx(5)


def test_values_and_derivatives_agree_with_pyomo():
    system = SquareSystem()
    x = system.variable("x", range(3), start={0: 0.3, 1: 1.7, 2: 0.9}, positive=False)
    shared = x[0] * x[1] + 2
    expressions = [
        shared**1.5 / pyo.log(shared) - 3 * x[2] + x[0] * x[0],
        -(x[1] ** x[2]) + pyo.exp(-x[0]) * pyo.sqrt(shared) + 2 ** x[0],
        4 / x[2] - (x[0] - x[1]) ** 2,
    ]

    @system.equation(determines=x)
    def anything(i):
        return expressions[i] == 0

    closure = Closure(system.translate())
    start = closure.system.start
    problem = Problem(closure, start, np.zeros(0))
    assert problem.residuals(start) == pytest.approx([pyo.value(e) for e in expressions])
    slopes = [differentiate(e, wrt_list=[x[i] for i in x]) for e in expressions]
    assert problem.jacobian(start).toarray() == pytest.approx(np.array(slopes))


def test_an_unknown_function_is_refused():
    system = SquareSystem()
    x = system.variable("x")

    @system.equation(determines=x)
    def wave():
        return pyo.sin(x()) == 0.5

    with pytest.raises(InputError, match="cannot translate sin"):
        solve(system)


def test_a_variable_with_no_equation_is_named():
    system, _, _ = market()
    system.variable("rent")
    with pytest.raises(InputError, match=r"(?s)2 equations and 3 unknowns.*determine rent"):
        solve(system)


def test_a_surplus_equation_is_named():
    system, _, price = market()

    @system.equation(["town"], determines=price)
    def price_control(place):
        return price[place] == 3

    with pytest.raises(InputError, match=r"(?s)3 equations and 2 unknowns.*price_control\[town\]"):
        solve(system)


def test_unknowns_that_the_equations_leave_open_are_named():
    system = SquareSystem()
    x = system.variable("x", "abc")

    @system.equation(determines=x)
    def only_ratios(i):
        return x["c"] == 1 if i == "c" else x["a"] == x["b"]

    closure = Closure(system.translate())
    problem = Problem(closure, closure.system.start, np.zeros(0))
    assert sorted(undetermined(problem, np.zeros(3))) == ["x[a]", "x[b]"]


def test_a_change_with_no_solution_says_how_much_did_solve(settings):
    """x squared = room has a root only while room falls from 1 to 0: a quarter of the way to -3."""
    system = SquareSystem()
    room = system.exogenous("room")
    x = system.variable("x", positive=False)

    @system.equation(determines=x)
    def root():
        return x() ** 2 == room()

    closure = Closure(system.translate())
    start = closure.system.start
    with pytest.raises(Unsolved, match="root") as failure:
        Solver(settings).solve(closure, np.array([-3.0, 1.0]), start)
    assert failure.value.solved_share == pytest.approx(0.25, abs=0.005)


def test_a_change_too_large_for_one_step_goes_in_steps(settings):
    """From x = 1 the logarithm is undefined at once, so only steps can follow the floor up."""
    system = SquareSystem()
    floor = system.exogenous("floor", value=0.0)
    x = system.variable("x", positive=False)

    @system.equation(determines=x)
    def above():
        return pyo.log(x() - floor()) == 0

    closure = Closure(system.translate())
    found = Solver(settings).solve(closure, np.array([40.0, 1.0]), closure.system.start)
    assert found[x] == pytest.approx(41)


def test_nan_is_never_a_solution(settings):
    system, income, _ = market()
    closure = Closure(system.translate())
    given = closure.system.start.copy()
    given[income.leaf("town")] = math.nan
    with pytest.raises(Unsolved, match=r"clearing\[town\] \(undefined\)"):
        Solver(settings).solve(closure, given)


def test_a_solution_that_meets_an_objection_is_walked_up_to_it(settings):
    """The price passes 2 at an income of 8: three eighths of the way from 2 to 18."""
    system, income, price = market()
    closure = Closure(system.translate())
    given = closure.system.start.copy()
    given[income.leaf("town")] = 18

    def objection(values):
        return "bread is too dear." if values[price.leaf("town")] > 2 else ""

    with pytest.raises(Unsolved, match="Beyond that, bread is too dear") as failure:
        Solver(settings).solve(closure, given, closure.system.start, objection=objection)
    assert failure.value.solved_share == pytest.approx(3 / 8, abs=0.005)


def test_a_stray_options_file_is_not_obeyed(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ipopt.opt").write_text("max_iter 0\nprint_level 5\noutput_file stray.txt\n")
    system, income, price = market()
    closure = Closure(system.translate())
    given = closure.system.start.copy()
    given[income.leaves] = 50, 18
    solution = Solver(SolverSettings(predictor="off")).solve(closure, given)
    assert solution.of(price) == pytest.approx([5, 3])
    assert not (tmp_path / "stray.txt").exists() and capfd.readouterr().out == ""


def test_ctrl_c_stops_ipopt(monkeypatch, capfd):
    system, income, _ = market()
    closure = Closure(system.translate())
    given = closure.system.start.copy()
    given[income.leaves] = 5000, 1800
    jacobian, calls = Problem.jacobian, []

    def interrupted(problem, unknowns):
        calls.append(unknowns)
        signal.raise_signal(signal.SIGINT)
        return jacobian(problem, unknowns)

    monkeypatch.setattr(Problem, "jacobian", interrupted)
    with pytest.raises(KeyboardInterrupt):
        Solver(SolverSettings(predictor="off")).solve(closure, given)
    assert len(calls) <= 2 and capfd.readouterr().err == ""
