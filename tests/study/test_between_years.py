"""Equations 12 to 18, worked out again from a run's own levels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cgemig import NoSolution
from tests.small import BASE_YEAR, OMEGA, THETA, by_region, national

PULL = ("migration_rate", "multiply", 5, "destination=town")


@pytest.fixture(scope="module")
def run(small):
    return small.run()


@pytest.fixture(scope="module")
def pulled(small):
    return small.shock(*PULL).run()


def test_base_investment_makes_capital_grow_at_the_stated_rate(small):
    report = small.set(capital_growth=0.031, public_capital_growth=0.011, depreciation=0.07).run()
    for stock, flow, growth in (
        ("capital", "private_investment", 0.031),
        ("public_capital", "public_investment", 0.011),
    ):
        capital, invested = national(report, stock).to_numpy(), national(report, flow).to_numpy()
        assert capital[1] / capital[0] == pytest.approx(1 + growth, rel=1e-10)
        assert_allclose(capital[1:], 0.93 * capital[:-1] + invested[:-1], rtol=1e-10)


@pytest.mark.parametrize("mobility", [0, 1, 200])
def test_new_capital_follows_the_stock_tilted_by_returns(small, mobility):
    shocked = small.set(capital_mobility=mobility, last_year=BASE_YEAR + 2)
    report = shocked.shock("productivity", "percent", 10, "region=town, sector=food").run()
    year = BASE_YEAR + 1
    stock, rent = report.indicator("capital"), report.indicator("rent").loc[year].to_numpy()
    now = stock.loc[year].to_numpy()
    claim = now * np.maximum(1 + mobility * (rent / np.average(rent, weights=now) - 1), 0)
    new = national(report, "private_investment")[year] * claim / claim.sum()
    assert_allclose(stock.loc[year + 1], 0.95 * now + new, rtol=1e-10)
    assert (claim == 0).any() == (mobility == 200)


def test_new_capital_may_follow_profits_as_eq_14_prints_it(small):
    shocked = small.set(new_capital="by_profits", last_year=BASE_YEAR + 2)
    report = shocked.shock("productivity", "percent", 10, "region=town, sector=food").run()
    year = BASE_YEAR + 1
    stock, rate = report.indicator("capital"), report.indicator("rent").loc[year].to_numpy()
    now = stock.loc[year].to_numpy()
    profit_share, mean = now * rate / (now @ rate), np.average(rate, weights=now)
    share = profit_share + profit_share * (rate - mean) / mean
    new = national(report, "private_investment")[year] * share / share.sum()
    assert_allclose(stock.loc[year + 1], 0.95 * now + new, rtol=1e-10)


@pytest.mark.parametrize("elasticity", [1, 2.5])
def test_moves_follow_the_wage_ratio(small, elasticity):
    shocked = small.set(migration_elasticity=elasticity)
    report = shocked.shock("productivity", "percent", 20, "region=town").run()
    wage = report.indicator("wage")
    wage /= wage.iloc[0]
    for origin, destination, rate in (("land", "town", 0.01), ("town", "land", 0.002)):
        gain = (wage[destination] / wage[origin]) ** elasticity
        expected = (rate * report.indicator("workers")[origin] * gain).sum(axis=1)
        assert_allclose(report.indicator("migration")[origin, destination], expected, rtol=1e-10)
    assert (gain.iloc[-1] < 0.99).all(axis=None)


def test_the_baseline_grows_naturally_and_by_migration(run):
    workers, moves = by_region(run, "workers"), run.indicator("migration")
    net = moves["land", "town"] - moves["town", "land"]
    assert_allclose(workers.town[1:], (1.02 * workers.town + net)[:-1], rtol=1e-12)
    assert_allclose(workers.land[1:], (1.01 * workers.land - net)[:-1], rtol=1e-12)


@pytest.mark.parametrize("size", [1, 3])
def test_families_move_with_workers(small, size):
    report = small.set(family_size=size, family_size_elasticity=0).run()
    people, moves = by_region(report, "population"), report.indicator("migration")
    net = size * (moves["land", "town"] - moves["town", "land"])
    assert_allclose(people.town[1:], (1.02 * people.town + net)[:-1], rtol=1e-12)


def test_migration_makes_nobody_unless_the_printed_form_is_asked_for(small, pulled):
    assert (
        by_region(pulled, "workers").town.iloc[-1]
        > 1.05 * (by_region(pulled, "workers", baseline=True).town.iloc[-1])
    )
    assert_allclose(
        national(pulled, "population"), national(pulled, "population", True), rtol=1e-12
    )
    ours, theirs = (pulled.indicator("workers", b).T.groupby("item").sum() for b in (False, True))
    assert_allclose(ours, theirs, rtol=1e-12)
    printed = small.set(natural_growth="printed").shock(*PULL).run()
    assert national(printed, "workers").iloc[-1] > 1.0005 * national(pulled, "workers").iloc[-1]


def test_a_shock_to_natural_growth_does_change_the_total(small):
    report = small.shock("population_growth", "add", 1).set(migration="none").run()
    people = by_region(report, "population")
    assert_allclose(people.iloc[-1] / people.iloc[0], [1.02**4, 1.03**4], rtol=1e-12)


@pytest.mark.parametrize(
    ("stock", "growth", "indicator"),
    [
        ("labour_supply", "labour_growth", "workers"),
        ("population", "population_growth", "population"),
    ],
)
@pytest.mark.parametrize("row", [(20, "town"), (-40, "land")])
def test_people_added_or_lost_then_grow_at_the_natural_rate(small, stock, growth, indicator, row):
    report = small.shock(growth, "set", 3).shock(stock, "percent", *row).run()
    total = national(report, indicator).to_numpy()
    assert_allclose(total[2:], 1.03 * total[1:-1], rtol=1e-12)


def spillover(report, region):
    people = by_region(report, "population")[region]
    per_head = by_region(report, "public_capital")[region] / people
    return (people / people.iloc[0]) ** THETA[region] * (per_head / per_head.iloc[0]) ** OMEGA


@pytest.mark.parametrize("region", THETA)
def test_spillovers_set_the_level_of_productivity_or_compound(small, pulled, region):
    productivity = pulled.indicator("productivity")[region, "food"]
    assert_allclose(productivity, spillover(pulled, region), rtol=1e-12)
    printed = small.set(spillovers="printed").shock(*PULL).run()
    compounded = spillover(printed, region).cumprod().shift(fill_value=1)
    assert_allclose(printed.indicator("productivity")[region, "food"], compounded, rtol=1e-12)
    assert (small.set(spillovers="off").run().indicator("productivity") == 1).all(axis=None)


def labour_income(report, year):
    """Each household's part of what the town's low-skilled workers pay to households."""
    cells = report.sam(year).set_index(["column", "row"]).value["low-town"]
    cells = cells[cells.index.str.match("poor|rich")]
    return cells / cells.sum()


def test_arrivals_bring_their_earnings_to_their_own_class_or_share_them(small):
    base = small.set(last_year=BASE_YEAR + 1).shock(*PULL)
    shared = base.set(arrivals="by_labour").run()
    before = labour_income(shared, BASE_YEAR)
    assert_allclose(labour_income(shared, BASE_YEAR + 1), before, rtol=1e-10)

    kept = base.set(arrivals="keep_class").run()
    workers = kept.indicator("workers").loc[BASE_YEAR]
    at_origin = kept.sam(BASE_YEAR).set_index(["column", "row"]).value["low-land"]
    poor_movers = at_origin["poor-land"] / (at_origin["poor-land"] + at_origin["rich-land"])
    stayers, movers = 0.998 * workers["town", "low"], 0.05 * workers["land", "low"]
    expected = (before["poor-town"] * stayers + poor_movers * movers) / (stayers + movers)
    assert labour_income(kept, BASE_YEAR + 1)["poor-town"] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("weight", [0, 0.4, 1])
def test_transfers_follow_persons_or_workers_or_a_mix(small, weight):
    """With no migration, every household's workers grow 4% a year, and its persons 1%."""
    growing = small.shock("labour_growth", "set", 4).shock("population_growth", "set", 1)
    report = growing.set(
        {"debt.interest": 0}, transfers_follow_workers=weight, migration="none"
    ).run()

    def paid(year):
        cells = report.sam(year).set_index(["column", "row"]).value["gov"]
        return cells[cells.index.str.match("poor|rich")]

    grown = paid(BASE_YEAR + 4) / paid(BASE_YEAR + 1)
    assert len(grown) == 4
    assert_allclose(grown, (1.04**weight * 1.01 ** (1 - weight)) ** 3, rtol=1e-10)


def test_movers_send_part_of_their_earnings_home(small):
    report = small.set(remittance_share=0.25, last_year=BASE_YEAR + 1).run()
    workers = report.indicator("workers")
    sent = 0.25 * 0.01 * workers.loc[BASE_YEAR, ("land", "low")]
    to_land = labour_income(report, BASE_YEAR + 1)[["poor-land", "rich-land"]].sum()
    assert to_land == pytest.approx(sent / workers.loc[BASE_YEAR + 1, ("town", "low")], rel=1e-10)
    assert by_region(report, "remittances").land.iloc[-1] > 0


def test_a_region_cannot_lose_more_people_than_it_has(small):
    with pytest.raises(NoSolution, match=f"year {BASE_YEAR}: More people would leave poor-land"):
        small.set(family_size=40).shock("migration_rate", "set", 30, "origin=land").run()
