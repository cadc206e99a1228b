"""The nests against closed forms."""

from decimal import Decimal, getcontext

import pytest

import cgemig
from cgemig.model.framework import ces
from cgemig.solver import SquareSystem
from tests.model.books import by_item, summed, write_book

getcontext().prec = 50


@pytest.mark.parametrize("elasticity", [0, 0.3, 0.98, 0.995, 0.999999, 1 - 1e-12, 1, 1.000001, 8])
def test_unit_cost_is_exact_however_near_to_cobb_douglas(elasticity):
    values, prices = (5, 3, 2), (0.4, 1.005, 7.0)
    system = SquareSystem()
    price = system.variable("price", range(3), start=dict(enumerate(prices)))
    cost = ces.unit_cost([(value, price[i]) for i, value in enumerate(values)], elasticity)
    power = 1 - Decimal(elasticity) or Decimal("1e-25")
    terms = (Decimal(v) / 10 * Decimal(p) ** power for v, p in zip(values, prices, strict=True))
    found = system.graph_of([cost]).evaluate(system.translate().start)
    assert found[0] == pytest.approx(float(sum(terms) ** (1 / power)), rel=1e-13)


def economy(folder, cells):
    names = list(dict.fromkeys(name for cell in cells for name in cell))
    rows = [[row, *(cells.get((row, column)) for column in names)] for row in names]
    roles = {"a": "activity", "c": "commodity", "l": "labour", "k": "capital", "h": "household"}
    accounts = [(name, roles.get(name[0], "rest_of_world")) for name in names]
    book = write_book(
        folder / "data.xlsx", SAM=[[None, *names], *rows], Accounts=[("account", "role"), *accounts]
    )
    return cgemig.load_data(book)


ONE_GOOD = {("a1", "c1"): 100, ("c1", "h1"): 100, ("l1", "a1"): 60, ("k1", "a1"): 40}
ONE_GOOD |= {("h1", "l1"): 60, ("h1", "k1"): 40}


@pytest.mark.parametrize("sigma", [0.4, 0.999999, 1, 3])
def test_more_labour_in_a_closed_economy_with_one_good(tmp_path, sigma):
    scenario = economy(tmp_path, ONE_GOOD).set({"elasticity.value_added": sigma})
    report = scenario.shock("labour_supply", "percent", 50).run()
    rho = 1 - 1 / sigma
    output = (0.6 * 1.5**rho + 0.4) ** (1 / rho) if rho else 1.5**0.6
    assert summed(report, "output") == pytest.approx(100 * output, rel=1e-9)
    marginal_products = {"l1": (output / 1.5) ** (1 / sigma), "k1": output ** (1 / sigma)}
    assert by_item(report, "factor_price").to_dict() == pytest.approx(marginal_products, rel=1e-8)


@pytest.mark.parametrize(("sigma", "omega"), [(0.5, 2), (1, 1), (0.999999, 0), (0, 3), (4, 0.7)])
def test_dearer_imports_in_the_one_two_three_model(tmp_path, sigma, omega):
    """With balanced trade, (PD / PE)^(sigma + omega) = (PM / PE)^(sigma - 1)."""
    scenario = economy(tmp_path, ONE_GOOD | {("c1", "world"): 25, ("world", "c1"): 25})
    scenario = scenario.set({"elasticity.armington": sigma, "elasticity.cet": omega})
    report = scenario.set(numeraire="exchange_rate").shock("world_import_price", "set", 1.3).run()
    home_price = 1.3 ** ((sigma - 1) / (sigma + omega))
    revenue = (0.75 * home_price ** (1 + omega) + 0.25) ** (1 / (1 + omega))
    exports = 25 * revenue**-omega
    found = [summed(report, name) for name in ("domestic_price", "exports", "imports")]
    assert found == pytest.approx([home_price, exports, exports / 1.3], rel=1e-9)
