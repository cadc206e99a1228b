"""The bundled data under regional markets."""

import subprocess
import sys

import pandas as pd
import pytest

import cgemig
from cgemig.workbooks.data import load_economy
from tests.data.test_south_africa import assert_same_cells


def change(report, name):
    """The last year, in per cent from the baseline."""
    ratios = report.indicator(name) / report.indicator(name, baseline=True)
    return 100 * (ratios.iloc[-1].droplevel("item") - 1)


def flows(economy):
    workers = pd.Series({name: force.workers for name, force in economy.workforce.items()})
    workers = workers.groupby(lambda name: economy.sam.account(name).region).sum()
    moves = {(r.origin, r.destination): r.rate * workers[r.origin] for r in economy.routes}
    return pd.Series(moves).unstack().reindex(index=workers.index, columns=workers.index).fillna(0)


@pytest.fixture(scope="module")
def regional():
    return cgemig.load_data("south_africa_2015").set(markets="regional", last_year=2016)


def test_arrivals_raise_rents_and_departures_lower_them(regional):
    rents = change(
        regional.shock("migration_rate", "multiply", 7, "destination=A1").run(), "housing_rent"
    )
    assert rents["A1"] > 0.1 and rents["B4"] < -0.1


def test_homes_lower_rents_where_they_are_built(regional):
    metros, rural = (
        change(
            regional.shock("project_investment", "add", 10_000, where, start=2015).run(),
            "housing_rent",
        )
        for where in ("sector=housing, region=metros", "sector=housing, region=B4")
    )
    assert metros["A1"] < 5 * -abs(metros["B4"]) and rural["B4"] < 5 * -abs(rural["A1"])
    assert rural["B4"] < 3 * metros["A1"]  # the same sum goes further in a small market


def test_the_cities_add_up_to_the_six_regions(south_africa, bundled_data):
    cities = load_economy(bundled_data / "south_africa_cities.xlsx")
    groups = {group.name: list(group.members) for group in cities.groups}
    assert (len(cities.regions), len(groups["metros"]), len(cities.places)) == (17, 8, 234)
    assert cities.sam.matrix.sum() == pytest.approx(south_africa.sam.matrix.sum())
    assert sum(cities.persons.values()) == pytest.approx(sum(south_africa.persons.values()))
    ours, theirs = flows(cities), flows(south_africa)
    assert (ours > 0).sum().sum() == 17 * 16
    for metros in ("A1", "A2"):
        net = (ours.sum() - ours.sum(axis=1))[groups[metros]].sum()
        assert net == pytest.approx(theirs[metros].sum() - theirs.loc[metros].sum(), rel=1e-3)


def test_the_cities_can_be_estimated_again(shared, bundled_data, tmp_path):
    script = bundled_data.parent / "tools/south_africa/cities.py"
    subprocess.run([sys.executable, script, tmp_path / "cities.xlsx"], check=True)
    assert_same_cells(tmp_path / "cities.xlsx", bundled_data / "south_africa_cities.xlsx")
