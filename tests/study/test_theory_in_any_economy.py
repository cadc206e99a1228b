"""What theory expects holds in seeded random economies too, and not only in South Africa."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from cgemig import load_data
from tests.model.books import BASE_YEAR
from tests.model.economies import random_economy
from tests.small import by_region, national

FIRST, LAST = BASE_YEAR + 1, BASE_YEAR + 4
BANDS = {"poor": (3, 5, 7, 9), "rich": (9, 13, 20, 40)}


@pytest.fixture(scope="module", params=range(6))
def economy(request, tmp_path_factory):
    """Trade is a public service. The poor are made the poorer by being three times as many."""
    made = random_economy(request.param)
    made.population = [
        (name, 3 * persons, *rest) if name.startswith("poor") else (name, persons, *rest)
        for name, persons, *rest in made.population
    ]
    made.elasticities = [("frisch", "poor", -2.0)]
    file = made.write(tmp_path_factory.mktemp("economy") / "economy.xlsx")
    book = openpyxl.load_workbook(file)
    sheets = {
        "Groups": [
            ("group", "kind", "members"),
            ("public_services", "sector", "trade"),
            ("poor", "household", "poor"),
        ],
        "Bands": [
            ("household", "band", "persons", "consumption"),
            *((h, f"{mean} a head", 100, mean) for h in BANDS for mean in BANDS[h]),
        ],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return load_data(file).set(
        {"last_year": LAST, "government_growth": "with_gdp", "debt.base": 0.6}
    )


def change(report, indicator):
    return by_region(report, indicator) - by_region(report, indicator, baseline=True)


def test_a_grant_lowers_poverty_by_a_like_amount_each_year(economy):
    report = economy.shock("transfers", "add", 2, "household=poor").run()
    effect = report.tables["poverty_by_year"]["Difference, points"].to_numpy()[1:]
    assert (effect < 0).all()
    assert np.abs(effect[1:] / effect[:-1] - 1).max() < 0.2


def test_lost_output_worsens_the_budget_and_the_place_loses_jobs_and_people(economy):
    struck = economy.set(labour_market="wage_curve").shock("productivity", "percent", -10, "land")
    report = struck.run()
    assert (change(report, "budget_balance").sum(axis=1).loc[FIRST:] < 0).all()
    assert_allclose(change(report, "government_consumption"), 0, atol=1e-7)
    for lost in ("employment", "population"):
        assert change(report, lost).land[LAST] < 0


@pytest.mark.parametrize("growth", ["given", "with_gdp"])
def test_a_move_leaves_services_and_transfers_per_head_as_they_were(economy, growth):
    pulled = economy.shock("migration_rate", "multiply", 8, "destination=town")
    report = pulled.set(government_growth=growth).run()

    def per_head(baseline):
        people, prices = (
            report.indicator("population", baseline),
            national(report, "consumer_prices", baseline),
        )
        transfers = report.indicator("transfers", baseline)[people.columns] / people
        services = by_region(report, "public_services", baseline)
        return services / by_region(report, "population", baseline), transfers.div(prices, axis=0)

    (services, transfers), (their_services, their_transfers) = map(per_head, (False, True))
    assert change(report, "population_share").land[LAST] < -1
    assert_allclose(services, their_services, rtol=0.02)
    assert_allclose(transfers, their_transfers, rtol=1e-8)


def test_those_who_stay_get_no_more_dividends_because_others_left(economy):
    one_way = economy.shock("migration_rate", "multiply", 8, "destination=town")
    one_way = one_way.shock("migration_rate", "set", 0, "destination=land")

    def part_per_head(report, year):
        paid = report.sam(year).query("column == 'ent'").set_index("row").value
        people = report.indicator("population").loc[year, "land"]
        return paid[people.index] / paid.filter(regex="^poor|^rich").sum() / people

    report, left_behind = one_way.run(), one_way.set(assets="stay").run()
    assert_allclose(part_per_head(report, LAST), part_per_head(report, BASE_YEAR), rtol=1e-8)
    assert (part_per_head(left_behind, LAST) > 1.02 * part_per_head(report, LAST)).all()


def test_those_who_stay_gain_what_their_own_workers_do(economy):
    """The same income is worked out from the two SAMs, at the baseline's workers per head."""
    report = (
        economy.set(assets="stay").shock("migration_rate", "multiply", 8, "destination=town").run()
    )
    ours, theirs = (report.sam(LAST, b).set_index(["row", "column"]).value for b in (False, True))

    def last(name, baseline=False):
        return report.indicator(name, baseline).loc[LAST].town

    people, their_people, income = last("population"), last("population", True), last("income")
    for h in people.index:
        markets = {skill: f"{skill}-town" for skill in last("workers").index}
        pay = 0
        for skill, f in markets.items():
            per_worker, before = (
                cells.xs(f, level="column").filter(like="-town").sum() / last("workers", b)[skill]
                for cells, b in ((ours, False), (theirs, True))
            )
            pay += theirs[h, f] * per_worker / before
        tied = income[h] - ours[h][list(markets.values())].sum() - last("transfers")[h]
        own = (pay + tied) / their_people[h] + last("transfers")[h] / people[h]
        spent = last("spending")[h] * (own / income[h] - 1 / people[h]) / last("marginal_price")[h]
        assert last("stayers_welfare")[h] == pytest.approx(last("welfare")[h] + spent, rel=1e-6)


def test_a_vat_that_is_handed_back_neither_devalues_nor_revalues(economy):
    """Households get the tax back, so little that is real should move, even under a peg."""
    pegged = economy.set({"closure.foreign": "foreign_savings_adjust"})
    report = (
        pegged.shock("consumption_tax", "add", 10)
        .target(
            "budget_balance",
            "difference_from_baseline",
            0,
            "direct_tax",
            instrument_where="households",
        )
        .run()
    )

    def over_baseline(indicator):
        return (national(report, indicator) / national(report, indicator, True)).loc[FIRST:]

    assert (over_baseline("consumer_prices") > 1.09).all()
    assert_allclose(over_baseline("public_debt"), 1, atol=1e-8)
    assert_allclose(
        over_baseline("exchange_rate") / over_baseline("producer_prices"), 1, atol=0.005
    )


def test_a_sales_tax_does_not_make_lenders_richer(economy):
    report = economy.set(last_year=FIRST).shock("sales_tax", "add", 5).run()
    debt, prices = (
        national(report, name)[FIRST] / national(report, name, True)[FIRST]
        for name in ("public_debt", "producer_prices")
    )
    assert prices < 0.96
    assert debt == pytest.approx(prices, abs=0.01)


def test_a_wage_subsidy_makes_jobs_where_there_is_unemployment(economy):
    for market in ("wage_curve", "harris_todaro"):
        report = economy.set(labour_market=market).shock("wage_subsidy", "set", 2, "low").run()
        assert change(report, "employment").sum(axis=1)[FIRST] > 0
