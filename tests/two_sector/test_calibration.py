"""The small models on a workbook whose town and country can be added up on paper."""

from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx

from cgemig.core.economy import Economy, Group, Region, Workforce
from cgemig.core.folders import bundled_folder
from cgemig.core.sam import Account, Role, Sam
from cgemig.workbooks.data import load_economy, write_economy

PAYMENTS = (
    ("clerks", "works", 60),
    ("capital", "works", 90),
    ("hands", "farms", 10),
    ("capital", "farms", 15),
    ("works", "goods", 150),
    ("farms", "food", 25),
    ("homes", "clerks", 60),
    ("homes", "hands", 10),
    ("homes", "capital", 105),
    ("goods", "homes", 150),
    ("food", "homes", 25),
)
OBSERVED = {
    "urban_share": 0.6,
    "unemployment": 0.2,
    "urban_wage": 60e6 / 2400,
    "rural_wage": 10e6 / 2000,
    "base_wage_gap": 60e6 / 3000 - 10e6 / 2000,
}


def economy(town="town", country="country"):
    accounts = (
        Account("works", Role.ACTIVITY, town, "goods"),
        Account("farms", Role.ACTIVITY, country, "food"),
        Account("goods", Role.COMMODITY, sector="goods"),
        Account("food", Role.COMMODITY, sector="food"),
        Account("clerks", Role.LABOUR, town),
        Account("hands", Role.LABOUR, country),
        Account("capital", Role.CAPITAL),
        Account("homes", Role.HOUSEHOLD),
    )
    workforce = {"clerks": Workforce(2400, 0.2), "hands": Workforce(1200, 0.4)}
    whole = Economy(
        Sam.from_cells(accounts, PAYMENTS),
        2020,
        unit="R million",
        unit_size=1e6,
        currency="R",
        persons={"homes": 9000},
        workforce=workforce,
    )
    return replace(whole, regions=(Region(town), Region(country, urban=False))) if town else whole


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    return write_economy(economy(), tmp_path_factory.mktemp("data") / "economy.xlsx")


@pytest.mark.parametrize(
    ("name", "elasticities"),
    [
        ("harris-todaro", {}),
        ("harris-todaro", {"alpha": 0.8, "gamma": 6}),
        ("efficiency-wage", {}),
        ("efficiency-wage", {"eta": 0.3, "phi": 0.2, "gamma": 0, "Z_m": 7, "Z_a": 3}),
    ],
)
def test_the_data_come_back(model, workbook, name, elasticities):
    figures = model(name, "--sam", workbook, **elasticities)
    assert {key: figures[key] for key in OBSERVED} == approx(OBSERVED, rel=1e-9)


def test_a_value_that_is_set_is_a_change_from_the_base(model, workbook):
    figures = model("harris-todaro", "--sam", workbook, w_m=27500)
    assert figures["urban_jobs"] == approx(2400 * 1.1 ** (-1 / (1 - 0.4)))
    assert figures["wage_gap"] == approx(OBSERVED["base_wage_gap"])
    assert model("efficiency-wage", "--sam", workbook, b=1)["unemployment"] == approx(0.1)


def test_without_regions_the_country_is_agriculture(model, tmp_path):
    national = replace(economy("", ""), groups=(Group("agriculture", "sector", ("food",)),))
    figures = model("harris-todaro", "--sam", write_economy(national, tmp_path / "nation.xlsx"))
    assert {key: figures[key] for key in OBSERVED} == approx(OBSERVED, rel=1e-9)


def test_the_other_two_models_take_their_wages_from_a_workbook(model, workbook):
    assert model("sjaastad", "--sam", workbook, horizon=1)["present_value"] == approx(15000)
    only_incomes = {"b1": 1, "b3": 0, "b4": 0, "convergence": 0, "w_h": 25000 / 2.718281828459045}
    assert model("bruecker", "--sam", workbook, **only_incomes)["first_flow"] == approx(20)


FULL_EMPLOYMENT = {"clerks": Workforce(2400), "hands": Workforce(1200)}


def test_a_town_with_no_unemployment(model, tmp_path):
    path = write_economy(replace(economy(), workforce=FULL_EMPLOYMENT), tmp_path / "full.xlsx")
    figures = model("harris-todaro", "--sam", path)
    assert (figures["urban_share"], figures["unemployment"]) == (approx(2 / 3, rel=1e-9), 0)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("harris-todaro", {"workforce": {}}, "sheet Population"),
        ("harris-todaro", {"regions": (Region("town"), Region("country"))}, "no worker is rural"),
        ("efficiency-wage", {"workforce": FULL_EMPLOYMENT}, "urban unemployment is zero"),
    ],
)
def test_data_that_cannot_serve_are_refused(cgemig, tmp_path, name, changes, words):
    path = write_economy(replace(economy(), **changes), tmp_path / "odd.xlsx")
    outcome = cgemig("model", name, "--sam", path)
    assert outcome.status == 2
    assert "odd.xlsx" in outcome.err and words in outcome.err


@pytest.mark.parametrize("name", ["harris-todaro", "efficiency-wage"])
def test_south_africa_comes_back(model, name):
    bundled = load_economy(bundled_folder() / "data/south_africa_2015.xlsx")
    urban = {region.name: region.urban for region in bundled.regions}
    workers, force, earnings = Counter(), Counter(), Counter()
    for labour in bundled.sam.with_role(Role.LABOUR):
        people, side = bundled.workforce[labour.name], urban[labour.region]
        workers[side] += people.workers
        force[side] += people.workers / (1 - people.unemployment)
        employers = bundled.sam.with_role(Role.ACTIVITY)
        earnings[side] += 1e6 * sum(bundled.sam.cell(labour.name, a.name) for a in employers)
    observed = {
        "urban_share": force[True] / force.total(),
        "unemployment": 1 - workers[True] / force[True],
        "urban_wage": earnings[True] / workers[True],
        "rural_wage": earnings[False] / force[False],
    }
    figures = model(name, "--sam", "south_africa_2015")
    assert {key: figures[key] for key in observed} == approx(observed, rel=1e-10)
