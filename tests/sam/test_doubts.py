"""What the roles imply is shown first, and no wrong model is built quietly."""

import json

import openpyxl
import pytest

import cgemig as api

CLOSED = """
Farm = sector: Mill 10; Labour 50; Capital 40
Mill = sector: Farm 20; Labour 60; Capital 20; Sales tax 10
Labour = labour: Households 110
Capital = capital: Households 60
Households = household: Farm 80; Mill 70; XQ 8; Savings 12
Government = government: Mill 18
Sales tax = sales_tax: Government 10
XQ = direct_tax: Government 8
Savings = savings_investment: Mill 12
"""
SHORT = ("--set", "last_year=2021")


def settle(account, role=None, clear=False):
    book = openpyxl.load_workbook("data/economy.xlsx")
    [row] = [row for row in book["Accounts"].iter_rows() if row[0].value == account]
    row[1].value = role or row[1].value
    row[5].value = None if clear else row[5].value
    book.save("data/economy.xlsx")


def test_the_totals_are_shown_with_how_far_a_doubt_would_move_them(table, cgemig, tmp_path):
    file = table(CLOSED).save(tmp_path / "sam.csv")
    found = json.loads(cgemig("sam", "check", file, "--json").out)
    expected = {"gdp": 170, "gdp_market_prices": 180, "imports": 0, "exports": 0, "taxes": 18}
    assert found["macro"] == expected
    assert list(found["doubts"]) == ["XQ"]
    for printed in (cgemig("sam", "check", file).out, cgemig("init", ".", "--sam", file).out):
        said = " ".join(printed.split())
        assert "GDP at factor cost 170, GDP at market prices 180, imports 0, exports 0" in said
        assert "consumption_tax, which would move GDP at market prices by +8" in said


@pytest.mark.parametrize(("role", "gdp"), [(None, 180), ("consumption_tax", 188)])
def test_a_doubt_heads_the_results_until_it_is_settled(table, cgemig, tmp_path, role, gdp):
    cgemig("init", ".", "--sam", table(CLOSED).save(tmp_path / "sam.csv"))
    said = " ".join(cgemig("scenario", "example", *SHORT).out.split())
    assert said.index("A role is in doubt: XQ is taken as direct_tax") < said.index("Welfare")
    settle("XQ", role, clear=not role)
    assert "in doubt" not in cgemig("scenario", "example", *SHORT).out
    report = api.load("baseline").set(last_year=2021).run()
    assert report.indicator("gdp_market_prices").iloc[0].sum() == pytest.approx(gdp)


def test_payments_that_no_role_allows_stop_a_run_until_their_rows_are_settled(
    table, cgemig, tmp_path
):
    odd = CLOSED.replace("Households 110", "Households 100; Farm 10").replace("Farm 80", "Farm 70")
    started = cgemig("init", ".", "--sam", table(odd).save(tmp_path / "sam.csv"))
    assert started.status == 0 and "will not run yet" in started.out
    stopped = cgemig("scenario", "baseline", *SHORT)
    assert stopped.status == 2 and "1.7% of the SAM's value" in stopped.err  # 10 of 588
    assert "no role allows the payment of 10 from Labour to Farm" in stopped.err
    assert stopped.err.count("is taken as") == 1
    for account in ("Labour", "Farm"):
        settle(account, clear=True)
    ran = cgemig("scenario", "baseline", *SHORT)
    assert ran.status == 0 and "from Labour (labour) to Farm" in " ".join(ran.out.split())


@pytest.mark.parametrize(
    ("account", "role"),
    [("Labour", "land"), ("Capital", "labour"), ("Government", "household"), ("Savings", "stocks")],
)
def test_a_corrected_role_leaves_a_study_that_runs(table, cgemig, tmp_path, account, role):
    cgemig("init", ".", "--sam", table(CLOSED).save(tmp_path / "sam.csv"))
    settle(account, role)
    ran = cgemig("scenario", "example", *SHORT)
    assert ran.status == 0, ran.err
