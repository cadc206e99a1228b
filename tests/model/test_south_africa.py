"""Large shocks and the labour markets, on the bundled data."""

import os

import pytest

from cgemig import NoSolution, load

STATIC = {"last_year": 2015}
PAPER = ("baseline", "A1_urban", "A2_urban", "B1_urban")
PAPER += ("A1_invest", "A2_invest", "B1_invest", "B4_invest")


def gdp(report, baseline=False):
    return report.indicator("gdp", baseline).iloc[-1].sum()


@pytest.mark.parametrize(
    ("shock", "lowest", "highest"),
    [
        (("capital_stock", "percent", -50), 0.5, 0.9),
        (("world_import_price", "multiply", 2), 0.9, 1),
        (("import_tariff", "set", 0), 0.99, 1.01),
        (("labour_supply", "percent", 100, "region=A1"), 1.05, 1.3),
        (("productivity", "percent", -60, "sector=trade"), 0.7, 0.99),
    ],
)
def test_large_shocks_solve_with_no_help(shock, lowest, highest):
    report = load("baseline").set(STATIC).shock(*shock).run()
    if shock[0] == "world_import_price":
        # Workers move to exporters, who pay more, so value added rises though all are poorer.
        assert report.headlines["Welfare, %"] < -10
        report = load("baseline").set(STATIC, wage_differentials="off").shock(*shock).run()
    assert lowest < gdp(report) / gdp(report, baseline=True) < highest


def test_a_shock_with_no_equilibrium_says_why():
    scenario = load("baseline").set(STATIC).shock("productivity", "percent", -60, "services")
    with pytest.raises(NoSolution, match=r"(?s)% of the change did solve.*savings do not cover"):
        scenario.run()


@pytest.mark.parametrize("market", ["harris_todaro", "efficiency_wage", "wage_curve"])
def test_a_paper_scenario_runs_under_each_labour_market(market):
    """CGEMIG_LONG=1 runs all eight to 2035."""
    is_long = bool(os.environ.get("CGEMIG_LONG"))
    for name in PAPER if is_long else ["minimum_wage" if market == "harris_todaro" else "baseline"]:
        report = load(name).set(labour_market=market, last_year=2035 if is_long else 2020).run()
        rates, held = (report.indicator("unemployment", baseline) for baseline in (False, True))
        assert held.iloc[-1].to_numpy() == pytest.approx(held.iloc[0].to_numpy())
        assert rates.min(axis=None) >= 0
        moved = abs(rates - held).max(axis=None) > 1e-3
        assert moved == (name != "baseline" and market != "efficiency_wage")
