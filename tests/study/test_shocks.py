"""What each kind of row on the Shocks sheet does, seen in the results."""

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from cgemig import InputError, NoSolution, load
from tests.small import BASE_YEAR, by_region, national, write_scenario

Y = BASE_YEAR


def trend(report):
    return report.indicator("productivity_trend")["town", "food"].to_list()


@pytest.mark.parametrize(
    ("row", "path"),
    [
        (("percent", 10), [1, 1.1, 1.1, 1.1, 1.1]),
        (("percent", 10, "", Y + 2, Y + 3), [1, 1, 1.1, 1.1, 1]),
        (("multiply", 1.2, "", Y, Y), [1.2, 1, 1, 1, 1]),
        (("set", 0.9, "", Y + 3), [1, 1, 1, 0.9, 0.9]),
        (("add", 0.05, "", None, Y + 1), [1, 1.05, 1, 1, 1]),
        (("grow", 10), [1, 1.1, 1.21, 1.331, 1.4641]),
        (("grow", 10, "", Y + 2, Y + 3), [1, 1, 1.1, 1.21, 1.21]),
        (("percent", 10, "region=land"), [1, 1, 1, 1, 1]),
    ],
)
def test_each_change_gives_its_path(small, row, path):
    assert_allclose(trend(small.shock("productivity", *row).run()), path, rtol=1e-12)


def test_rows_apply_in_order_and_on_top_of_what_is_inherited(study):
    rows = [("productivity", None, "grow", 10), ("productivity", None, "add", 0.1, Y + 2, Y + 2)]
    write_scenario(study, "first", rows)
    second = write_scenario(
        study, "second", [("productivity", "food", "percent", 10)], extends="first"
    )
    report = load(second).run()
    assert_allclose(trend(report), [1, 1.21, 1.441, 1.4641, 1.61051], rtol=1e-12)
    assert (report.indicator("productivity_trend", baseline=True) == 1).all(axis=None)


def test_money_is_shared_by_size_and_a_rate_moves_by_points(small):
    report = small.shock("public_investment", "add", 7).shock("direct_tax", "add", 2, "ent").run()
    ours, theirs = (by_region(report, "public_investment", b).iloc[-1] for b in (False, True))
    assert_allclose(ours, theirs * (1 + 7 / theirs.sum()), rtol=1e-12)
    rates = report.indicator("direct_tax_rate") - report.indicator("direct_tax_rate", True)
    assert rates.iloc[-1].droplevel("region").round(9).loc[lambda r: r != 0].to_dict() == {"ent": 2}


def test_an_added_transfer_is_that_amount_whatever_the_population(small):
    report = (
        small.set({"debt.interest": 0}, migration="none").shock("transfers", "add", 5, "poor").run()
    )

    def paid(baseline):
        cells = report.sam(baseline=baseline).set_index(["column", "row"]).value["gov"]
        return cells[["poor-town", "poor-land"]].sum()

    assert paid(False) - paid(True) == pytest.approx(5, rel=1e-9)


def test_a_stock_is_shocked_once(small):
    report = small.set(migration="none").shock("labour_supply", "percent", 10, "town", Y + 2).run()
    ratio = by_region(report, "workers").town / by_region(report, "workers", True).town
    assert_allclose(ratio, [1, 1, 1.1, 1.1, 1.1], rtol=1e-12)


@pytest.mark.parametrize(
    ("stock", "indicator"),
    [("population", "population"), ("labour_supply", "workers"), ("capital_stock", "capital")],
)
@pytest.mark.parametrize(("change", "part"), [("set", 1.1), ("add", 0.1)])
def test_a_stock_is_shared_by_its_size_in_that_year(small, stock, indicator, change, part):
    before = small.run().indicator(indicator).loc[Y + 4]
    report = small.shock(stock, change, part * before.sum(), "", Y + 4).run()
    assert_allclose(report.indicator(indicator).loc[Y + 4], 1.1 * before, rtol=1e-10)


def test_what_is_taken_from_a_stock_is_judged_by_the_stock_of_that_year(small):
    people = by_region(small.run(), "population").town
    doubled = small.shock("population", "percent", 100, "town", Y + 4)
    report = doubled.shock("population", "add", -1.2 * people[Y + 4], "town", Y + 4).run()
    assert by_region(report, "population").town[Y + 4] == pytest.approx(0.8 * people[Y + 4])
    halved = small.shock("population", "percent", -50, "town")
    with pytest.raises(NoSolution, match=f"year {Y + 3}: .* there is only"):
        halved.shock("population", "add", -0.9 * people[Y], "town", Y + 3).run()
    with pytest.raises(InputError, match="must be above 0"):
        small.shock("population", "add", -1.1 * people[Y], "town", Y).run()


def test_grow_adds_to_a_stocks_own_growth(small):
    report = small.set(migration="none").shock("labour_supply", "grow", 10, "", Y + 2, Y + 3).run()
    ratio = national(report, "workers") / national(report, "workers", True)
    assert_allclose(ratio, [1, 1, 1.1, 1.21, 1.21], rtol=1e-12)


def test_a_run_of_one_year_shocks_the_base_year_and_keeps_its_baseline(small):
    report = small.set(last_year=Y).shock("capital_stock", "percent", -10).run()
    assert national(report, "capital")[Y] == pytest.approx(
        0.9 * national(report, "capital", True)[Y]
    )


def test_a_run_of_one_year_keeps_the_shocks_of_what_it_is_compared_with(study):
    rows = [("productivity", None, "percent", 10), ("productivity", None, "percent", 5, Y + 2)]
    write_scenario(study, "boost", rows)
    more = write_scenario(study, "more", [("productivity", None, "percent", 20)], baseline="boost")
    report = load(more).set(last_year=Y).run()
    assert trend(report) == [pytest.approx(1.2)]
    assert_allclose(report.indicator("productivity_trend", baseline=True), 1.1)


def test_a_cell_that_shows_ten_per_cent_means_ten_per_cent(study):
    rows = [("productivity", None, "percent", 0.1), ("direct_tax", "ent", "set", 0.1)]
    path = write_scenario(study, "shown", rows)
    book = openpyxl.load_workbook(path)
    for cell in ("D2", "D3"):
        book["Shocks"][cell].number_format = "0%"
    book.save(path)
    report = load(path).run()
    assert trend(report)[-1] == pytest.approx(1.1)
    assert report.indicator("direct_tax_rate").iloc[-1]["all", "ent"] == pytest.approx(10)
    assert not report.warnings


def test_set_reaches_a_named_row_and_settings_alone_show_no_effect(cgemig, study):
    write_scenario(study, "boom", [("productivity", None, "percent", 10, None, None, "size")])
    write_scenario(study, "closed", numeraire="dpi", depreciation=0.08)
    assert cgemig("scenario", "boom", "--set", "size=25").status == 0
    assert cgemig("scenario", "closed").status == 0

    def results(name):
        table = pd.read_csv(study / "reports" / name / "results.csv")
        return table.set_index(
            ["scenario", "indicator", "year", "region", "item"]
        ).value.sort_index()

    assert results("boom")["boom", "productivity_trend", Y + 1, "all", "all"] == pytest.approx(1.25)
    pd.testing.assert_series_equal(results("closed")["closed"], results("closed")["baseline"])


def test_a_row_that_cannot_act_as_written_is_warned_of(small):
    static = small.set(last_year=Y)
    early = static.shock("productivity", "percent", 10, "", Y + 1, Y + 2)
    late = ("gdp", "percent_from_baseline", 1, "productivity")
    for words, scenario in {
        "with no effect": static.shock("labour_growth", "percent", 10),
        "one year's growth": static.shock("productivity", "grow", 1),
        "migration = none": small.set(migration="none").shock("migration_rate", "multiply", 2),
        "after the last year": small.set(last_year=Y + 2).target(*late, start=Y + 3),
    }.items():
        assert any(words in warning for warning in scenario.run().warnings), words
    assert not early.shock("productivity", "percent", 20, "food", Y + 2).run().warnings


def test_the_level_of_prices_moves_neither_variation(small):
    boom = small.shock("productivity", "percent", 10, "town")
    plain, dearer = boom.run(), boom.shock("numeraire", "multiply", 2).run()
    for name in ("equivalent_variation", "compensating_variation"):
        assert_allclose(national(dearer, name), national(plain, name), atol=1e-7)
