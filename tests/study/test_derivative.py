"""The path's derivative, forwards and backwards, against central differences."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cgemig import load
from cgemig.solver.graph import Slopes
from cgemig.study.runner import Runner
from cgemig.study.years.derivative import PathDerivative
from cgemig.study.years.plan import StockChange
from tests.small import BASE_YEAR as Y
from tests.small import write_scenario, write_study

# Each is a parameter, the step on which its first cell moves, and a small move.
MOVES = {
    "a stock of capital": ("capital_stock", 1, 1e-4),
    "a stock of people": ("population", 0, 1e-1),
    "a tax": ("sales_tax", 1, 1e-4),
    "a rate of migration": ("migration_rate", 0, 1e-4),
    "an instrument": ("productivity", 3, 1e-3),
}
OUTCOMES = ("gdp", "welfare", "budget_balance", "capital", "people_moving", "unemployment")
PULL = ("migration_rate", "destination=town", "multiply", 3)
ADDED = ("labour_supply", None, "add", 40, Y + 2)
TARGETS = [
    ("budget_balance", None, "difference_from_baseline", 0, Y + 2, None, "direct_tax"),
    ("gdp", "town", "average_growth", 3, Y + 1, Y + 2, "productivity", "town"),
    ("workers", "town", "average_growth", 4, Y + 1, None, "labour_growth", "town"),
]
FLOOR = [("minimum_wage", "low-town", "percent", 5), ("minimum_wage", "low-land", "percent", -40)]
ONE_YEARS_GROWTH = ("gdp", "town", "growth", 3, Y + 2, Y + 2, "productivity", "town")
DEBT_HELD = ("public_debt", None, "percent_from_baseline", 1, Y + 3, None, "direct_tax")
FISCAL = {"debt.base": 0.5, "debt.response": 0.2, "government_growth": "with_gdp"}
CASES = {
    "plain": ([PULL, ADDED], [], {"remittance_share": 0.2}),
    "targets": ([PULL, ADDED], TARGETS, {}),
    "wage floor": (FLOOR, TARGETS[:1], {"labour_market": "harris_todaro"}),
    "debt": ([("transfers", None, "percent", 5)], [ONE_YEARS_GROWTH, DEBT_HELD], FISCAL),
    "mobile capital": ([PULL], [], {"closure.capital": "mobile", "spillovers": "printed"}),
}


class Case:
    def __init__(self, folder, shocks, targets, settings):
        write_study(folder)
        study = load(write_scenario(folder, "case", shocks, targets, **settings))._study()
        self.job, self.scenario = Runner().prepare(study), study.scenario
        self.plan = self.job.paths.before_targets(self.scenario)
        self.simulation = self.solved(self.plan)
        formulas = self.job.calibrated.formulas
        outcomes = [self.job.calibrated.outcomes[name] for name in OUTCOMES]
        totals = [formulas.over(each, np.ones(len(each.cells), dtype=bool)) for each in outcomes]
        sizes = np.abs(formulas.graph_of(totals).evaluate(self.simulation.years[-1])) + 1
        scaled = [total / size for total, size in zip(totals, sizes, strict=True)]
        self.graph = formulas.graph_of(scaled)

    def solved(self, plan):
        """The baseline is given even where no target asks for it."""
        fitting = self.job.paths.fitting(self.scenario, plan)
        fitting.model.baseline = self.job.paths.trajectory(
            self.scenario.baseline, "equation", 0
        ).years
        return fitting.solved()

    def difference(self, name, step, size):
        """Each outcome's slope in each year, as rows of years."""
        parameter = self.job.calibrated.parameters[name]

        def outcomes(move):
            if parameter.declared.timing == "stock":
                leaves = parameter.leaves[:1]
                added = StockChange(name, leaves, step, step + 1, 1, move, False, True, 1, "")
                plan = replace(self.plan, stocks=(*self.plan.stocks, added))
            else:
                plan = self.plan.editable(parameter)
                plan.paths[name].shift[step, 0] += move
            return np.array([self.graph.evaluate(year) for year in self.solved(plan).years])

        return (outcomes(size) - outcomes(-size)) / (2 * size)


@pytest.fixture(scope="module", params=CASES)
def case(request, tmp_path_factory):
    return Case(tmp_path_factory.mktemp("derivative"), *CASES[request.param])


@pytest.mark.parametrize("move", MOVES)
def test_both_ways_agree_with_central_differences(case, move):
    name, step, size = MOVES[move]
    expected, years = case.difference(name, step, size), case.simulation.years
    leaf = case.job.calibrated.parameters[name].leaves[0]
    assert np.abs(expected[-1]).max() > 1e-9 / size
    # An outcome that a target holds has a slope of zero, and rounding is all that is left of it.
    noise = 2e-12 / size

    def unit(at):
        return (np.arange(len(years[0])) == leaf)[:, None] * float(at == step)

    changes = PathDerivative(case.simulation).forward(unit)
    slopes = [Slopes(case.graph, year) for year in years]
    forward = [each.forward(change)[:, 0] for each, change in zip(slopes, changes, strict=True)]
    assert_allclose(forward, expected, rtol=1e-5, atol=noise)

    worth = PathDerivative(case.simulation).backward(
        lambda at: 0.9**at * case.graph.gradient(years[at]).T
    )
    discounted = 0.9 ** np.arange(len(years)) @ expected
    assert_allclose(dict(worth)[step][leaf], discounted, rtol=1e-5, atol=noise)


def test_the_wage_floor_case_has_a_floor_that_binds_and_one_that_does_not(tmp_path):
    case = Case(tmp_path, *CASES["wage floor"])
    premium = case.job.calibrated.read("wage_over_floor", case.simulation.years[-1])
    assert premium.min() == 1 < 1.05 < premium.max()
