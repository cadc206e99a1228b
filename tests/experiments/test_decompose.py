from itertools import permutations
from math import prod

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cgemig import load
from cgemig.experiments.contributions import shapley

STATIC = ("--set", "last_year=2020")
GDP = "Real GDP, %"


@pytest.fixture
def contributions(cgemig, table):
    def run(name, *options):
        outcome = cgemig("scenario", name, "--decompose", "--cores", 1, *options)
        assert outcome.status == 0, outcome.err
        return table(name, "contributions")

    return run


def test_the_value_is_the_mean_over_every_order():
    worth = np.random.default_rng(0).normal(size=16)
    added = np.zeros(4)
    for order in permutations(range(4)):
        sets = np.cumsum([0, *(2**part for part in order)])
        added[list(order)] += np.diff(worth[sets]) / 24
    assert shapley(pd.DataFrame(worth))[0].tolist() == approx(added, abs=1e-14)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_three_shocks_worked_out_by_hand(scenario, contributions, order):
    """GDP is (200 x 1.1 + 100 x 1.3) x 1.2. Each cross term goes half to each of its two shocks."""
    shocks = [("mill", 10), ("farm", 30), (None, 20)]
    by_hand = [20 + 4 / 2, 30 + 6 / 2, 60 + 4 / 2 + 6 / 2]
    scenario("three", [("productivity", shocks[n][0], "percent", shocks[n][1]) for n in order])
    found = contributions("three", *STATIC)[GDP]
    assert found.tolist() == approx([*(by_hand[n] / 3 for n in order), 40], abs=1e-8)


def test_a_target_counts_as_its_instruments_path(scenario, contributions, tmp_path):
    """The mill gains 20, so to hold GDP the farm's productivity must lose 20."""
    hold = ("gdp", None, "difference_from_baseline", 0, "productivity", "farm")
    scenario("held", targets=[hold], extends="boost")
    assert contributions("held", *STATIC)[GDP].tolist() == approx([20 / 3, -20 / 3, 0], abs=1e-8)
    page = (tmp_path / "reports/held/report.html").read_text("utf-8")
    assert "1. Productivity for mill" in page and "2. Productivity for farm" in page


@pytest.mark.parametrize("migration", ["equation", "ising"])
def test_the_parts_add_up_to_the_scenarios_own_effects(scenario, contributions, migration):
    hold = ("budget_balance", None, "difference_from_baseline", 0, "direct_tax", "burghers")
    shocks = [("migration_rate", None, "multiply", 3), ("government_consumption", None, "add", 5)]
    scenario("mix", shocks, [hold], migration=migration)
    found, whole = contributions("mix"), load("mix").run().headlines
    assert len(found) == 4 and list(found) == list(whole.index)
    assert found[:-1].sum().tolist() == approx(whole.tolist(), abs=1e-8)
    assert found.loc["Total"].tolist() == approx(whole.tolist(), abs=1e-8)


def test_a_baseline_with_shocks_of_its_own_gets_a_row(scenario, contributions):
    scenario("baseline", data="twin")
    scenario("instead", [("productivity", "farm", "percent", 30)], baseline="boost")
    found = contributions("instead", *STATIC)[GDP]
    assert found.tolist() == approx([3000 / 320, -2000 / 320, 1000 / 320], abs=1e-8)


def test_a_shock_may_scale_what_only_another_brings_in(scenario, contributions):
    scenario("tax", [("import_tariff", None, "set", 10), ("import_tariff", None, "multiply", 2)])
    budget = [
        load("baseline").set(last_year=2020).shock("import_tariff", "set", rate).run().headlines
        for rate in (10, 20)
    ]
    found = contributions("tax", *STATIC)
    assert found.iloc[1].tolist() == approx(((budget[1] - budget[0]) / 2).tolist(), abs=1e-8)


def test_many_rows_are_grouped_by_parameter(scenario, contributions):
    scenario("many", [("productivity", None, "percent", n) for n in range(1, 12)])
    growth = 100 * prod(1 + n / 100 for n in range(1, 12)) - 100
    found = contributions("many", *STATIC)[GDP]
    assert found.to_dict() == approx({"1. All changes to productivity": growth, "Total": growth})


def test_there_must_be_something_to_decompose(cgemig, scenario, walks):
    outcome = cgemig("scenario", "baseline", "--decompose")
    assert outcome.status == 2 and "no shock or target" in outcome.err and not walks
