"""Sjaastad's sum on a scenario's wage paths."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from cgemig import load
from cgemig.core.errors import InputError
from cgemig.core.runs import Compared, Run, Series
from cgemig.core.scenario import Shock
from cgemig.two_sector import sjaastad
from cgemig.workbooks.scenario.writer import write_scenario


def two_years(name, later_wages, prices):
    def series(*rows):
        regions, skills = ("city", "city", "farms", "farms"), ("low", "high") * 2
        return Series("R", "", regions, skills, np.array(rows, dtype=float))

    indicators = {
        "wage": series([20, 60, 10, 30], np.multiply(later_wages, prices)),
        "consumer_prices": Series("", "", ("all",), ("all",), np.array([[1.0], [prices]])),
        "workers": series([1, 9, 3, 1], [1, 9, 3, 1]),
        "unemployment": series([25, 0, 0, 0], [25, 0, 0, 0]),
    }
    return Run(name, (2020, 2021), indicators)


def figures(**values):
    runs = two_years("boom", [40, 60, 10, 30], 3), two_years("baseline", [20, 60, 10, 30], 2)
    given = sjaastad.Parameters(beta=0.5, horizon=3, **values)
    return sjaastad.run(given, Compared(*runs, economy=SimpleNamespace(regions=()))).figures


def test_the_last_years_real_wages_carry_on_and_the_effect_is_against_the_baseline():
    found = figures(skill="low")
    assert found["present_value"] == approx(5 + 0.5 * 20 + 0.25 * 20)
    assert found["effect"] == approx(0.75 * 15)


def test_a_mover_keeps_the_skills_of_the_origin():
    assert figures(year=2021)["present_value"] == approx(1.75 * (0.75 * 20 + 0.25 * 30))
    assert figures(year=2021, origin="city")["present_value"] == approx(-1.75 * (2 + 27))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"origin": "farm", "year": 2030}, r'(?s)Did you mean "farms".*2020 to 2021'),
        ({"skill": "hihg"}, 'Did you mean "high"'),
        ({"origin": "city", "destination": "city"}, "must differ"),
        ({"w_A": 3}, "only one of the two"),
    ],
)
def test_refusals(values, words):
    with pytest.raises(InputError, match=words):
        figures(**values)


def test_the_command_runs_the_scenario(model, tmp_path):
    """Against the wages and prices in the scenario's own results."""
    path = tmp_path / "short.xlsx"
    settings = {"data": "south_africa_2015", "last_year": 2017, "numeraire": "dpi"}
    dearer = Shock(parameter="world_import_price", change="percent", value=20)
    write_scenario(path, settings | {"labour_market": "wage_curve"}, [dearer])
    rows = load(path).run().frame.query("scenario == 'short'")
    value = rows.set_index(["indicator", "region", "item", "year"])["value"].sort_index()
    prices = value["consumer_prices", "all", "all"]
    rural, urban = (
        value["wage", region, "primary"] * (1 - value["unemployment", region, "primary"] / 100)
        for region in ("B4", "A1")
    )
    journey = {"origin": "B4", "destination": "A1", "skill": "primary", "horizon": 3, "beta": 0.9}
    found = model("sjaastad", "--scenario", path, **journey)
    assert abs(prices[2017] - 1) > 0.005
    assert found["present_value"] == approx(((urban - rural) / prices) @ [1, 0.9, 0.81], rel=1e-9)
    assert found["effect"] != 0
