"""Sjaastad's sum on a scenario's wage paths."""

import numpy as np
import pytest
from pytest import approx

from cgemig.core.errors import InputError
from cgemig.core.results import Results, Run, Series
from cgemig.two_sector import sjaastad


def two_years(name, later_wages):
    def series(*rows):
        regions, skills = ("city", "city", "farms", "farms"), ("low", "high") * 2
        return Series("R", "", regions, skills, np.array(rows, dtype=float))

    indicators = {
        "wage": series([20, 60, 10, 30], later_wages),
        "workers": series([1, 9, 3, 1], [1, 9, 3, 1]),
        "unemployment": series([25, 0, 0, 0], [25, 0, 0, 0]),
    }
    return Run(name, (2020, 2021), indicators)


def figures(**values):
    runs = two_years("boom", [40, 60, 10, 30]), two_years("baseline", [20, 60, 10, 30])
    given = sjaastad.Parameters(beta=0.5, horizon=3, **values)
    return sjaastad.run(given, Results(*runs, economy=None, settings={})).figures


def test_the_last_years_wages_carry_on_and_the_effect_is_against_the_baseline():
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
