"""Targets are met, and only in the workbook that states them."""

import pytest
from numpy.testing import assert_allclose

from cgemig import InputError, NoSolution, load
from tests.small import BASE_YEAR, LAST_YEAR, by_region, national, write_scenario

Y = BASE_YEAR
GROWTH = ("gdp", "town", "average_growth", 4, None, None, "productivity", "town")
URBAN = (
    *("population_share", "land", "difference_from_baseline", -2, LAST_YEAR, LAST_YEAR),
    *("migration_rate", "destination=town"),
)
INVEST = (
    *("public_capital_per_head", "town", "ratio_to_baseline", 1, Y + 1, None),
    *("public_investment", "town", "others"),
)


def gap(report, indicator):
    return by_region(report, indicator) - by_region(report, indicator, baseline=True)


def test_a_baselines_target_does_not_cancel_a_policy(study):
    fitted = write_scenario(study, "fitted", targets=[GROWTH])
    boom = [("productivity", "town", "percent", 10)]
    report = load(write_scenario(study, "boom", boom, extends="fitted", baseline="fitted")).run()
    theirs = by_region(report, "gdp", baseline=True).town
    assert_allclose(theirs / theirs[Y], [1.04**t for t in range(5)], rtol=1e-9)
    trend = report.indicator("productivity_trend") / report.indicator("productivity_trend", True)
    assert_allclose(trend.loc[Y + 1 :, "town"], 1.1, rtol=1e-12)
    assert by_region(report, "gdp").town[LAST_YEAR] > 1.08 * theirs[LAST_YEAR]
    assert_allclose(by_region(load(fitted).run(), "gdp").town, theirs, rtol=1e-12)


def test_a_shock_that_its_own_workbooks_target_undoes_is_warned_of(study):
    both = write_scenario(study, "both", [("productivity", "town", "percent", 10)], [GROWTH])
    assert any("undoes" in warning for warning in load(both).run().warnings)


def test_a_later_share_is_hit_and_its_pull_inherited(study):
    urban = load(write_scenario(study, "urban", targets=[URBAN]))
    whole = urban.run()
    assert gap(whole, "population_share").land[LAST_YEAR] == pytest.approx(-2, abs=1e-4)
    cut = urban.set(last_year=Y + 2).run()
    assert_allclose(cut.indicator("workers"), whole.indicator("workers").loc[: Y + 2], rtol=1e-12)

    invest = load(write_scenario(study, "invest", targets=[INVEST], extends="urban")).run()
    pulls = [report.indicator("instrument.migration_rate") for report in (whole, invest)]
    assert_allclose(*pulls, rtol=0, atol=0)
    assert_allclose(gap(invest, "public_capital_per_head").town, 0, atol=1e-10)
    assert (gap(invest, "public_investment").town[:-1] > 0.01).all()
    assert_allclose(gap(invest, "public_investment").sum(axis=1), 0, atol=1e-10)


@pytest.mark.parametrize("tax", ["consumption_tax", "sales_tax", "direct_tax", "import_tariff"])
def test_any_tax_can_pay_in_chosen_years(small, tax):
    spending = small.shock("government_consumption", "percent", 5)
    years = {"start": Y + 2, "end": Y + 3}
    report = spending.target("budget_balance", "difference_from_baseline", 0, tax, **years).run()
    balance = national(report, "budget_balance") - national(report, "budget_balance", True)
    assert_allclose(balance[[Y + 2, Y + 3]], 0, atol=1e-7)
    assert (balance[[Y + 1, Y + 4]] < -0.5).all()


@pytest.mark.parametrize(
    ("measure", "value", "expected"),
    [
        ("level", 500, lambda theirs: 500),
        ("ratio_to_baseline", 1.02, lambda theirs: 1.02 * theirs),
        ("percent_from_baseline", -3, lambda theirs: 0.97 * theirs),
        ("difference_from_baseline", 4, lambda theirs: theirs + 4),
    ],
)
def test_each_measure(small, measure, value, expected):
    report = small.target("gdp", measure, value, "productivity").run()
    theirs = national(report, "gdp", baseline=True)[LAST_YEAR]
    assert national(report, "gdp")[LAST_YEAR] == pytest.approx(expected(theirs), rel=1e-9)


def test_growth_over_the_baseline_through_a_slow_instrument(small):
    aimed = small.target("gdp", "growth_over_baseline", 0.1, "public_investment", "land", "land")
    report = aimed.run()
    ours, theirs = (by_region(report, "gdp", b).land for b in (False, True))
    growth = [100 * (path[LAST_YEAR] / path[Y]) ** 0.25 for path in (ours, theirs)]
    assert growth[0] - growth[1] == pytest.approx(0.1, abs=1e-4)


def test_a_target_that_needs_negative_investment_names_region_and_year(cgemig, study):
    write_scenario(study, "greedy", targets=[(*INVEST[:3], 1.5, *INVEST[4:])])
    ran = cgemig("scenario", "greedy")
    assert ran.status == 3
    for words in (f"year {Y}", "sheet Targets, cell D2", "out of reach", "for land"):
        assert words in ran.err
    assert not (study / "reports" / "greedy").exists()


def test_a_share_that_no_pull_reaches(small):
    aimed = small.target(
        *("population_share", "level", 99, "migration_rate", "land", "destination=town"),
        start=LAST_YEAR,
        end=LAST_YEAR,
    )
    with pytest.raises(NoSolution, match="out of reach"):
        aimed.run()


def test_an_instrument_with_no_hold_on_its_outcome_is_refused(small):
    with pytest.raises(InputError, match="cannot steer"):
        small.target("employment", "percent_from_baseline", 1, "sales_tax").run()


def test_a_target_that_the_baseline_meets_moves_nothing_even_in_the_last_year(small):
    aimed = small.target("congestion", "ratio_to_baseline", 1, "public_investment", "town", "town")
    assert_allclose(gap(aimed.run(), "public_investment"), 0, atol=1e-8)


@pytest.mark.parametrize("instrument", ["productivity", "public_investment"])
@pytest.mark.parametrize("measure", ["average_growth", "growth_over_baseline"])
def test_growth_from_the_last_year_is_refused(small, measure, instrument):
    with pytest.raises(InputError, match=f"must be before {LAST_YEAR}"):
        small.target("gdp", measure, 1, instrument, start=LAST_YEAR).run()


def test_what_is_zero_or_changes_its_sign_has_no_rate_of_growth(small, study):
    with pytest.raises(InputError, match="no rate of growth"):
        small.target("remittances", "average_growth", 1, "labour_growth").run()
    path = [
        ("budget_balance", None, "level", value, year, year, "sales_tax")
        for value, year in ((5, Y + 1), (-5, Y + 3))
    ]
    write_scenario(study, "swing", targets=path)
    aim = ("budget_balance", None, "growth_over_baseline", 1, Y + 1, None, "sales_tax")
    with pytest.raises(InputError, match="no rate of growth"):
        load(write_scenario(study, "more", [], [aim], extends="swing", baseline="swing")).run()


@pytest.mark.parametrize(
    ("market", "wage"), [("harris_todaro", "minimum_wage"), ("wage_curve", "reference_wage")]
)
def test_a_baseline_can_steer_unemployment_in_place_of_holding_it(study, market, wage):
    aim = ("unemployment", "low-town", "level", 12, None, None, wage, "low-town")
    settings = {"extends": None, "data": "economy", "last_year": Y + 2, "labour_market": market}
    rates = load(write_scenario(study, "baseline", [], [aim], **settings)).run()
    rates = rates.indicator("unemployment")
    assert_allclose(rates.pop(("town", "low"))[1:], 12, rtol=1e-7)
    assert_allclose(rates - rates.iloc[0], 0, atol=1e-6)


def test_a_shorter_run_still_invests_for_those_whom_a_shock_adds_next_year(small):
    growing = small.shock("population", "grow", 3, "town")
    aimed = growing.target(INVEST[0], INVEST[2], 1, "public_investment", "town", "town")
    whole, cut = (
        s.run().indicator("public_investment") for s in (aimed, aimed.set(last_year=Y + 2))
    )
    assert_allclose(cut, whole.loc[: Y + 2], rtol=1e-9)
