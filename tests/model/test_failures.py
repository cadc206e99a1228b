"""What a modeller is told when a model cannot be solved."""

import re

import pytest

from cgemig import InputError, NoSolution, load_data
from tests.model.books import BASE_YEAR, by_item, summed, write_scenario
from tests.model.economies import random_economy


def solved_share(error):
    return float(re.search(r"([\d.]+)% of the change did solve", str(error))[1]) / 100


def test_no_substitution_with_fixed_capital_is_refused_by_name(small):
    fault = r"elasticity.value_added=0.*leave .*(wage|rent)\[.* undetermined.*closure.capital"
    with pytest.raises(InputError, match=fault):
        small.set({"elasticity.value_added": 0, "elasticity.top": 0}).run()


def test_no_substitution_between_makers_either_is_told_in_the_same_way(small):
    nests = ("value_added", "top", "output_pooling")
    with pytest.raises(InputError, match=r"undetermined.*output_pooling"):
        small.set({f"elasticity.{nest}": 0 for nest in nests}).run()


def test_rates_of_zero_cannot_be_scaled(tmp_path):
    economy = random_economy(1)
    tax = economy.cells.pop(("dtax", "ent"))
    economy.cells["gov", "dtax"] -= tax
    economy.cells["gov", "ent"] = tax
    settings = {"closure.government": "direct_tax_scaled", "closure.taxpayers": "ent"}
    with pytest.raises(InputError, match=r"every direct_tax .* zero. Use direct_tax_points"):
        load_data(economy.write(tmp_path / "data.xlsx")).set(settings).run()


@pytest.mark.parametrize(
    ("parameter", "setting", "refusing", "allowing"),
    [
        ("exchange_rate", "closure.foreign", "exchange_rate_adjusts", "foreign_savings_adjust"),
        ("foreign_savings", "closure.foreign", "foreign_savings_adjust", "exchange_rate_adjusts"),
        ("government_savings", "closure.government", "savings_adjust", "direct_tax_points"),
        ("direct_tax", "closure.government", "direct_tax_scaled", "savings_adjust"),
        ("private_investment", "closure.savings", "savings_driven", "investment_driven_points"),
        ("savings_rate", "closure.savings", "investment_driven_scaled", "savings_driven"),
        ("investment_share", "closure.savings", "savings_driven", "absorption_shares_points"),
        ("minimum_wage", "labour_market", "full_employment", "harris_todaro"),
    ],
)
def test_a_shock_to_what_is_free_is_refused_with_a_swap_that_works(
    small, parameter, setting, refusing, allowing
):
    scenario = small.shock(parameter, "percent", 3)
    with pytest.raises(InputError, match=f"{parameter} .* Set {setting} to {allowing}"):
        scenario.set({setting: refusing}).run()
    report = scenario.set({setting: allowing}).run()
    assert summed(report, "consumption") != pytest.approx(summed(report, "consumption", True))


def test_spending_under_subsistence_is_named_with_its_year_and_how_much_did_solve(small):
    def taxed(points):
        scenario = small.set({"last_year": BASE_YEAR + 2, "migration": "none"})
        scenario = scenario.set({"elasticity.income": 1})
        return scenario.shock("direct_tax", "add", points, "poor-land", BASE_YEAR + 2).run()

    with pytest.raises(NoSolution, match=r"(?s)year 2022.*poor-land .* subsistence") as failure:
        taxed(80)
    share = solved_share(failure.value)
    at_the_edge = taxed(80 * (share - 0.005))  # the poor's subsistence is half their base spending
    consumed = at_the_edge.indicator("consumption")["land", "poor-land"]
    assert consumed.iloc[-1] / consumed.iloc[0] == pytest.approx(0.5, abs=0.01)


def test_a_negative_demand_is_named(tmp_path):
    economy = random_economy(1)
    economy.elasticities = [("income", "cloth", 15.0)]
    scenario = load_data(economy.write(tmp_path / "data.xlsx"))
    with pytest.raises(NoSolution, match=r"ccloth of poor-land would be a negative demand"):
        scenario.shock("direct_tax", "add", 50, "poor-land").run()


def test_negative_investment_is_named_and_the_remedy_works(small):
    scenario = small.set({"elasticity.frisch": -1}).shock("government_consumption", "multiply", 5)
    with pytest.raises(NoSolution, match=r"private investment would be negative.*closure.govern"):
        scenario.run()
    assert summed(scenario.set({"closure.government": "direct_tax_points"}).run(), "gdp") > 0


def test_a_price_that_would_be_negative_is_named(small):
    """Margins are paid whatever the world price, and leave exporters nothing."""
    base = small.run().sam().set_index(["row", "column"])["value"]
    good = next(column for row, column in base.index if row == "tre")
    with pytest.raises(NoSolution, match=rf"export_price\[{good}\] falls towards zero") as failure:
        small.shock("world_export_price", "percent", -99, good).run()
    assert 0.9 < solved_share(failure.value) < 1


def test_no_solution_exits_with_3_and_writes_nothing(cgemig, small_data, tmp_path):
    shocks = [("government_consumption", "multiply", 6)]
    outcome = cgemig("scenario", write_scenario(tmp_path / "big.xlsx", small_data, {}, shocks))
    assert outcome.status == 3
    assert "big, year 2020" in outcome.err
    assert not (tmp_path / "reports" / "big").exists()


def test_exempt_goods_bear_no_consumption_tax(small):
    report = small.set({"consumption_tax.exempt": "food"}).shock("consumption_tax", "add", 10).run()
    base, paid = (
        report.sam(baseline=baseline).query("column == 'rich-town'").set_index("row")["value"]
        for baseline in (True, False)
    )
    goods = list(by_item(report, "price").index)
    rate = base.get("ctax", 0) / base[goods].sum()
    taxed = paid[goods].drop("cfood").sum()
    assert paid["ctax"] == pytest.approx(rate * paid[goods].sum() + 0.1 * taxed)
