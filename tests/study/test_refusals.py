"""A run whose answer would be wrong is refused, with the cell and the remedy."""

import pytest

from cgemig import InputError, load
from tests.small import BASE_YEAR as Y
from tests.small import LAST_YEAR, write_scenario

FARMS = ("productivity", "food", "percent", 1)
RURAL_SHARE = ("population_share", "region=land", "difference_from_baseline", -0.5)
PULL = ("migration_rate", "destination=town")
ONE_YEAR = {"last_year": Y}
CASES = {
    "a baseline that it does not extend": (
        {"shocks": [FARMS], "extends": None, "baseline": "baseline", "data": "economy"},
        "Settings, cell B3",
        "Set extends to baseline",
    ),
    "shocks of different years in one": (
        {"shocks": [(*FARMS, Y + 1, Y + 2), ("transfers", "", "add", 1, Y + 3)], **ONE_YEAR},
        "Shocks, cell E3",
        f"Set last_year to {Y + 3} or later",
    ),
    "an end to a stock's shock": (
        {"shocks": [("labour_supply", "", "percent", -5, Y + 1, Y + 2)]},
        "Shocks, cell F2",
        "to undo the shock, add a row",
    ),
    "a target that one year cannot meet": (
        {"targets": [(*RURAL_SHARE, Y + 3, Y + 3, *PULL)], **ONE_YEAR},
        "Targets, cell C2",
        "Set last_year to a later year",
    ),
    "a target that would rewrite the past": (
        {"targets": [(*RURAL_SHARE, Y + 3, Y + 3, *PULL)], "present_year": Y + 3},
        "Targets, cell F2",
        "Give a later year",
    ),
    "more in work than there are": (
        {
            "shocks": [("labour_supply", "", "percent", -30)],
            "closure.labour": "unemployed",
            **ONE_YEAR,
        },
        "Settings, cell B3",
        "set labour_market to harris_todaro",
    ),
    "a flow larger than GDP": (
        {"shocks": [("transfers", "poor", "add", 2e6)]},
        "Shocks, cell D2",
        "Type the amount in",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_refused(cgemig, study, case):
    workbook, cell, remedy = CASES[case]
    write_scenario(study, "policy", **workbook)
    ran = cgemig("scenario", "policy")
    assert ran.status == 2, ran.out
    assert f"policy.xlsx, sheet {cell}" in ran.err and remedy in ran.err
    assert not (study / "reports" / "policy").exists()


def test_a_series_cannot_be_stacked_into_one_year_either(small):
    once = small.set(ONE_YEAR)
    with pytest.raises(InputError, match="shocks of different years"):
        once.shock("productivity", "percent", {Y + 1: -15, Y + 2: -20}).run()
    with pytest.raises(InputError, match="takes several"):
        once.target("gdp", "percent_from_baseline", {Y + 1: 1, Y + 2: 2}, "productivity").run()


def test_a_baseline_from_another_chain_is_refused_too(study):
    write_scenario(study, "other", extends=None, data="economy", last_year=LAST_YEAR)
    with pytest.raises(InputError, match="does not build on it"):
        load(write_scenario(study, "policy", [FARMS], baseline="other")).run()


def test_two_policies_on_one_baseline_can_be_compared(study):
    write_scenario(study, "other", [FARMS])
    report = load(write_scenario(study, "policy", [FARMS], baseline="other")).run()
    assert report.headlines.abs().max() < 1e-6


def test_a_baseline_may_be_fitted_to_a_past_year(study):
    fitted = ("population_share", "region=land", "level", 44, Y + 3, Y + 3, *PULL)
    update = write_scenario(study, "update", [], [fitted], is_baseline="yes", present_year=Y + 3)
    shares = load(update).run().indicator("population_share")
    assert shares.land.sum(axis=1)[Y + 3] == pytest.approx(44)


def test_full_employment_reports_the_datas_unemployment_and_holds_it(small):
    report = small.shock("migration_rate", "multiply", 5).run()
    in_data = small.set(ONE_YEAR, labour_market="wage_curve").run()
    rates = report.frame.query("indicator == 'unemployment'").groupby(["region", "item"]).value
    expected = (
        in_data.frame.query("indicator == 'unemployment'").set_index(["region", "item"]).value
    )
    for end in (rates.min(), rates.max()):
        assert end.to_dict() == pytest.approx(expected.to_dict())
    assert expected.min() >= 10
