"""What must hold in any economy, under any closure. CGEMIG_ECONOMIES=420 tries more of them."""

import os

import numpy as np
import pytest

import cgemig
from tests.model.books import BASE_YEAR, square, summed
from tests.model.economies import random_economy

LABOUR_MARKETS = ("full_employment", "harris_todaro", "efficiency_wage", "wage_curve")
GOVERNMENT = ("savings_adjust", "direct_tax_points", "direct_tax_scaled")
SAVINGS = (
    "savings_driven",
    "investment_driven_points",
    "investment_driven_scaled",
    "absorption_shares_points",
    "absorption_shares_scaled",
)
FACTORS = (
    {"closure.capital": "fixed"},
    {"closure.capital": "mobile"},
    {"closure.capital": "fixed", "closure.unemployed_factors": "low-town"},
    {"closure.capital": "mobile", "closure.fixed_factors": "high"},
)
SHOCKS = (
    ("productivity", "percent", 3, "sector=food"),
    ("labour_supply", "percent", 4, "region=town"),
    ("world_export_price", "percent", -2),
    ("import_tariff", "add", 3),
    ("consumption_tax", "add", 2, "rich"),
    ("wage_subsidy", "set", 2, "low"),
    ("transfers", "percent", 20),
)
PRICES = ("price", "factor_price", "exchange_rate", "price_index", "producer_prices")
MONEY = ("revenue", "income", "government_savings", "foreign_savings", "gdp_spending")
VOLUMES = ("output", "gdp", "imports", "exports", "consumption", "equivalent_variation")
OTHERS = ("employment", "unemployment", "population", "savings_rate", "direct_tax_rate")


def settings_of(seed):
    """20 seeds give every pair of the first three settings, and 60 every triple."""
    pick = np.random.default_rng(seed).choice
    return {
        "labour_market": LABOUR_MARKETS[seed % 4],
        "closure.savings": SAVINGS[seed % 5],
        "closure.government": GOVERNMENT[seed % 3],
        "closure.foreign": str(pick(["exchange_rate_adjusts", "foreign_savings_adjust"])),
        "numeraire": str(pick(["cpi", "dpi", "exchange_rate"])),
        "last_year": BASE_YEAR + int(pick([0, 0, 2])),
        **pick(FACTORS),
    }


def shocked(data, seed):
    scenario = cgemig.load_data(data).set(settings_of(seed))
    for shock in SHOCKS:
        scenario = scenario.shock(*shock)
    return scenario


def last_year(report, name, unit=1.0):
    return (report.indicator(name).iloc[-1] / unit).to_dict()


@pytest.mark.parametrize("seed", range(int(os.environ.get("CGEMIG_ECONOMIES", 20))))
def test_the_laws_of_general_equilibrium(tmp_path, seed):
    economy = random_economy(seed, sectors=(3, 1, 2)[seed % 7 % 3], regions=1 + (seed % 11 % 3 > 0))
    report = shocked(economy.write(tmp_path / "data.xlsx"), seed).run()

    base = report.sam(BASE_YEAR, baseline=True).set_index(["row", "column"])["value"]
    assert base[abs(base) > 1e-9].to_dict() == pytest.approx(economy.cells, abs=1e-8)

    sam = square(report)  # savings equal investment, which no equation imposes
    assert sam.sum(axis=1).to_dict() == pytest.approx(sam.sum().to_dict(), abs=1e-7)
    gdp = summed(report, "gdp_spending")
    assert [summed(report, "gdp_income"), summed(report, "gdp_production")] == pytest.approx(
        [gdp, gdp], rel=1e-9
    )
    assert summed(report, "gdp") != pytest.approx(summed(report, "gdp", baseline=True), rel=1e-5)

    # The same economy in another unit, in another order, and with all prices 2.5 times as high.
    other = economy.write(tmp_path / "other.xlsx", scale=1e6, reordered=True)
    twin = shocked(other, seed).shock("numeraire", "multiply", 2.5).run()
    for names, unit in ((PRICES, 2.5), (MONEY, 2.5e6), (VOLUMES, 1e6), (OTHERS, 1)):
        for name in names:
            expected = pytest.approx(last_year(report, name), rel=1e-7, abs=1e-7)
            assert last_year(twin, name, unit) == expected, name
