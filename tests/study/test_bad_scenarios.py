"""Bad input names its file, sheet and cell, all at once; and no failure touches a report."""

import pytest

from cgemig import InputError
from tests.model.books import write_book
from tests.small import BASE_YEAR, LAST_YEAR, write_scenario

GOOD = ("productivity", None, "percent", 5)


def test_every_fault_is_reported_at_once(cgemig, study):
    shocks = [
        ("productivty", None, "percent", 5),
        ("productivity", "sector=fod", "percent", 5),
        ("productivity", None, "precent", 5),
        ("productivity", None, "percent", "five"),
        ("productivity", None, "percent", 5, 1999),
        ("productivity", None, "percent", 5, None, LAST_YEAR + 1),
        ("productivity", None, "percent", -100),
        ("wage_subsidy", None, "percent", 5),
        ("exchange_rate", None, "percent", 5),
    ]
    targets = [("gpd", None, "level", 5, None, None, "productivity")]
    write_scenario(study, "bad", shocks, targets, numerair="cpi", migration="equations", seed=1.5)
    ran = cgemig("scenario", "bad")
    assert ran.status == 2
    lines = ran.err.splitlines()
    expected = {
        "Settings, cell A3": 'Did you mean "numeraire"?',
        "Settings, cell B4": 'Did you mean "equation"?',
        "Settings, cell B5": "integer",
        "Shocks, cell A2": 'Did you mean "productivity"?',
        "Shocks, cell B3": 'Did you mean "food"?',
        "Shocks, cell C4": 'Did you mean "percent"?',
        "Shocks, cell D5": "five",
        "Shocks, cell E6": f"outside the years {BASE_YEAR} to {LAST_YEAR}",
        "Shocks, cell F7": "raise last_year",
        "Shocks, cell D8": "must be above 0",
        "Shocks, cell D9": "Use set or add",
        "Shocks, cell A10": "Set closure.foreign to foreign_savings_adjust",
        "Targets, cell A2": 'Did you mean "gdp"?',
    }
    for place, words in expected.items():
        assert any(f"bad.xlsx, sheet {place}:" in line and words in line for line in lines), place
    assert len(lines) == len(expected)
    assert not (study / "reports").exists()


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("last_year=1990", "last_year is 1990"),
        ("last_year=soon", "last_year"),
        ("depreciaton=0.1", 'Did you mean "depreciation"?'),
        ("depreciation=5", "below 1"),
        ("data=nowhere", "no data workbook"),
        ("extends=basline", 'Did you mean "baseline"?'),
        ("format_version=3", "format_version"),
        ("runs", "KEY=VALUE"),
    ],
)
def test_a_bad_option(cgemig, study, option, words):
    write_scenario(study, "policy", [GOOD])
    ran = cgemig("scenario", "policy", "--set", option)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert f"--set {option}" in ran.err and words in ran.err


def test_scenarios_that_extend_each_other_or_nothing(cgemig, study):
    write_scenario(study, "one", extends="two")
    write_scenario(study, "two", extends="one")
    write_scenario(study, "alone", [GOOD], extends=None)
    write_book(study / "scenarios" / "typo.xlsx", Setings=[("setting", "value")], Shock=[["x"]])
    for name, words in (
        ("one", "in a circle"),
        ("alone", "no data workbook is named"),
        ("typo", "Settings"),
        ("onne", 'Did you mean "one"?'),
        ("data/economy.xlsx", "this is no scenario"),
    ):
        ran = cgemig("scenario", name)
        assert (ran.status, words in ran.err) == (2, True), ran.err


def test_no_failure_touches_an_earlier_report(cgemig, study):
    def report():
        files = (study / "reports" / "policy").rglob("*")
        return {file: file.read_bytes() for file in files if file.is_file()}

    write_scenario(study, "policy", [GOOD])
    assert cgemig("scenario", "policy").status == 0
    before = report()
    write_scenario(study, "policy", [(*GOOD[:3], "much")])
    assert cgemig("scenario", "policy").status == 2
    repayment = ("foreign_savings", None, "multiply", -1e5, BASE_YEAR + 3)
    closure = {"closure.savings": "investment_driven_points", "elasticity.frisch": -1}
    write_scenario(study, "policy", [repayment], **closure)
    ran = cgemig("scenario", "policy")
    assert ran.status == 3
    assert f"year {BASE_YEAR + 3}" in ran.err and "worst equations" in ran.err
    assert before and report() == before


@pytest.mark.parametrize("parameter", ["government_consumption", "private_investment"])
def test_purchases_cannot_be_negative(small, parameter):
    scenario = small.set({"closure.savings": "investment_driven_points"})
    with pytest.raises(InputError, match=f"this would make {parameter} -.* must be at least 0"):
        scenario.shock(parameter, "set", -10).run()
