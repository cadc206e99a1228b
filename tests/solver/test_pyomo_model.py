"""`report.pyomo(year)` is the system that was solved, for any of Pyomo's solvers."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pyomo.environ as pyomo
import pytest

from cgemig import InputError, load
from cgemig.solver.export import concrete_model
from cgemig.solver.system import SquareSystem
from tests.small import BASE_YEAR

IPOPT = shutil.which("ipopt", path=f"{Path(sys.executable).parent}{os.pathsep}{os.getenv('PATH')}")
needs_ipopt = pytest.mark.skipif(not IPOPT, reason="environment.yml installs the ipopt program")
CLOSURE = {"closure.government": "direct_tax_points", "labour_market": "harris_todaro"}


@pytest.fixture(scope="module")
def report(small):
    return small.set(CLOSURE).shock("minimum_wage", "percent", -40, "low-land").run()


def unknowns(model):
    return [v for v in model.component_data_objects(pyomo.Var) if not v.fixed]


def test_it_is_square_and_solved_under_the_closure_in_force(report):
    model = report.pyomo(BASE_YEAR + 2)
    equations = list(model.component_data_objects(pyomo.Constraint))
    assert len(equations) == len(unknowns(model))
    assert max(abs(pyomo.value(equation.body)) for equation in equations) < 1e-9
    assert model.government_savings.fixed and not model.direct_tax_points.fixed
    assert model.unemployment["low-land"].fixed and not model.unemployment["low-town"].fixed
    assert model.price["cfood"].value == report.indicator("price")["all", "cfood"][BASE_YEAR + 2]
    assert "price[cfood]" in str(model.equations.supply_cost["cfood"].expr)
    import_price = report.indicator("import_price")["all", "cfood"][BASE_YEAR + 2]
    assert pyomo.value(model.formulas.import_price["cfood"]) == pytest.approx(import_price)


def test_changing_it_leaves_the_report_alone(report):
    report.pyomo().cpi.set_value(7)
    assert report.pyomo().cpi.value == pytest.approx(1)
    assert not report.pyomo(baseline=True).unemployment["low-land"].fixed
    with pytest.raises(InputError, match="outside the years"):
        report.pyomo(1999)


@needs_ipopt
@pytest.mark.parametrize("scenario", ["small", "tariff_cut", "A1_invest"])
def test_pyomos_own_ipopt_finds_our_solution_from_a_disturbed_start(report, scenario):
    if scenario != "small":
        report = load(scenario).set(last_year=2017).run()
    model, generator = report.pyomo(), np.random.default_rng(0)
    ours = [variable.value for variable in unknowns(model)]
    for variable in unknowns(model):
        variable.set_value(variable.value * generator.uniform(0.95, 1.05))
    solver = pyomo.SolverFactory("ipopt", executable=IPOPT, options={"tol": 1e-10})
    pyomo.assert_optimal_termination(solver.solve(model))
    assert [variable.value for variable in unknowns(model)] == pytest.approx(ours, abs=1e-7)


@needs_ipopt
def test_a_formula_that_is_a_multiple_of_one_unknown_keeps_its_factor_in_each_use():
    system = SquareSystem()
    income, first, second = (system.variable(name) for name in ("income", "first", "second"))
    rate = system.exogenous("rate", value=0.5)
    half = system.formula()(lambda: rate() * income())
    whole = system.formula(of="two")(lambda: 2 * half())
    spending = system.formula(of="three")(lambda: 3 * whole())
    system.equation(determines=income)(lambda: income() == 5)
    system.equation(determines=first)(lambda: first() == spending())
    system.equation(determines=second)(lambda: second() == spending())
    model = concrete_model(system, np.array([1, 1, 1, 0.5]), np.arange(3))
    pyomo.SolverFactory("ipopt", executable=IPOPT).solve(model)
    assert [model.first.value, model.second.value] == pytest.approx([15, 15])
