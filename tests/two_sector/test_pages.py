"""What the small models' pages say and mark, in each regime. Expected values are closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from cgemig.two_sector import adjustment, bruecker, efficiency_wage, harris_todaro, sjaastad
from cgemig.two_sector.town_and_country import Side, TownAndCountry

JOBS = (0.7 / 0.9) ** (1 / 0.3)  # at a minimum wage of 0.9; the urban share is 0.7 at any
FREE_WAGE = 0.7 * 0.7**-0.3


def run(module, **values):
    return module.run(module.Parameters(**values))


def said(module, **values):
    return " ".join(run(module, **values).summary)


def marks(chart):
    return {mark.label.split(":")[0]: mark for mark in chart.marks}


def curve_at(chart, name, x):
    (trace,) = (trace for trace in chart.traces if trace.name == name)
    return np.interp(x, chart.x, trace.values)


@pytest.mark.parametrize(
    ("values", "true", "false"),
    [
        (
            {"w_m": 0.9},
            [
                f"70.0% of workers live in town, and {1 - JOBS / 0.7:.1%} of them are unemployed",
                f"binds: urban firms hire {JOBS:.1%}",
                f"equals the rural wage, {0.9 * JOBS / 0.7:.2f}",
                f"Welfare is {1 - (JOBS / 0.7) ** 0.35:.1%} below",
                "is stable",
                "comes within 0.1 points",
            ],
            ["does not bind", "subsidy"],
        ),
        (
            {"w_m": 0.5},
            ["all of them have a job", "does not bind", f"is {FREE_WAGE:.2f}", "at its optimum"],
            ["unemployed", "binds"],
        ),
        ({"w_m": 0}, ["no minimum wage"], ["bind"]),
        (
            {"w_m": 0.9, "restriction": "on"},
            [f"{JOBS:.1%} of workers live in town, and all", "at its limit", "is 0.90, against"],
            ["Nobody gains"],
        ),
        ({"delta": 0.1, "cost": 0.05}, ["is 0.15 above the rural"], ["Nobody gains"]),
        ({"delta": -0.1}, ["is 0.10 below the rural"], ["Nobody gains"]),
        ({"subsidy": 0.05}, ["subsidy pays 5.0% of urban wages"], []),
        ({"steps": 2}, ["has not reached it by step 2"], ["comes within"]),
        ({"initial_urban_share": 0.7}, ["the path starts there"], ["comes within"]),
    ],
)
def test_harris_todaro_says_what_holds_in_its_regime(values, true, false):
    text = said(harris_todaro, **values)
    assert [words for words in true if words not in text] == []
    assert [words for words in false if words in text] == []


def test_the_diagram_marks_the_floor_the_unemployed_and_the_equilibrium():
    chart = run(harris_todaro, w_m=0.9).charts[0]
    marked = marks(chart)
    assert marked["Minimum wage"].y == 0.9
    span = marked["Urban unemployment"]
    assert (span.x, span.to_x) == approx((100 * JOBS, 70))
    assert (marked["Equilibrium"].x, marked["Equilibrium"].y) == approx((70, 0.9 * JOBS / 0.7))
    assert curve_at(chart, "Urban demand for labour", 100 * JOBS) == approx(0.9)
    for name in ("Expected urban wage", "Rural wage"):
        assert curve_at(chart, name, 70) == approx(0.9 * JOBS / 0.7)


def test_a_slack_floor_lies_under_the_equilibrium_and_nobody_is_shaded():
    marked = marks(run(harris_todaro, w_m=0.5).charts[0])
    assert {name: mark.y for name, mark in marked.items()} == approx(
        {"Minimum wage": 0.5, "Equilibrium": FREE_WAGE}
    )


def test_with_a_barrier_and_a_subsidy_the_points_still_lie_on_the_curves():
    chart = run(harris_todaro, w_m=1, delta=0.1, subsidy=0.1).charts[0]
    point, jobs = marks(chart)["Equilibrium"], marks(chart)["Jobs"]
    assert curve_at(chart, "Rural wage plus the barrier to moving", point.x) == approx(point.y)
    assert jobs.x == approx(100 * JOBS)
    assert curve_at(chart, "Urban demand for labour", jobs.x) == approx(1)


def test_the_efficiency_wage_is_where_the_ray_touches_the_effort_curve():
    exhibit = run(efficiency_wage, eta=0.2, b=2)
    assert "10.0% of them are unemployed" in exhibit.summary[0]
    assert "25.0% more than" in exhibit.summary[1]  # eta / (1 - eta)
    diagram, solow = exhibit.charts[:2]
    span = marks(diagram)["Urban unemployment"]
    assert span.x / span.to_x == approx(0.9)
    effort, ray = (trace.values for trace in solow.traces)
    assert np.nanmax(effort - ray) == approx(0, abs=1e-12)
    assert marks(solow)["Efficiency wage"].y == approx(0.25**0.2)
    assert marks(solow)["Pay expected elsewhere"].x == approx(80)


def test_a_move_that_pays_is_told_from_one_that_does_not():
    flat = {"w_A": 1, "w_B": 2, "beta": 1}
    pays = run(sjaastad, **flat, cost=3.5)
    text = " ".join(pays.summary)
    assert "move pays: its net present value over 40 years is 36.5" in text
    assert "after 4 years" in text and "oldest age at which it pays is 61" in text
    assert marks(pays.charts[1])["Paid back"].x == 4
    late = said(sjaastad, **flat, cost=45)
    assert "does not pay" in late and "is -5.0" in late and "it pays is 19" in late
    worse = said(sjaastad, w_A=2, w_B=1, beta=1)
    assert "40.0 lower" in worse and "at no age" in worse and "paid for itself" not in worse


def test_the_stock_of_migrants_is_told_as_it_rises_turns_or_stands_still():
    plain = {"w_f": math.e, "w_h": 1, "b1": 1, "b3": 0, "b4": 0, "delta": 0.5, "P": 1e4}
    rising = said(bruecker, **plain, convergence=0, years=3, delay=1)
    assert (
        "150 migrants live at the destination, which is 1.5%" in rising
        and "settle at 200" in rising
    )
    assert "highest in year 2, at 100 people" in rising and "peaks" not in rising
    # Each year brings 100 x 0.5^t people, and half of the stock returns: 50, 50, 37.5.
    assert "peaks in year 1, at 50" in said(bruecker, **plain, convergence=0.5, years=3)
    assert "nobody moves" in said(bruecker, **plain, years=3, delay=3)
    returning = said(bruecker, **plain, initial_stock=10)
    assert "more never go than return" in returning and "peaks" not in returning


def test_money_from_data_has_its_currency():
    town, country = Side(90, 100, 9e5, 2e6), Side(100, 100, 4e5, 1e6)
    data = TownAndCountry(town, country, "data.xlsx", (), "R")
    text = " ".join(harris_todaro.run(harris_todaro.Parameters(), data).summary)
    assert "minimum wage of R 10,000 binds" in text
    assert "is R 5,000 above the rural wage of R 4,000 a year" in text
    assert "40 years is R 200,000." in sjaastad.run(sjaastad.Parameters(beta=1), data).summary[0]


def test_an_unstable_equilibrium_is_called_so(monkeypatch):
    """The gain from moving always falls as the town grows, so here people move against it."""
    drift = adjustment._drift
    monkeypatch.setattr(adjustment, "_drift", lambda *at: -drift(*at))
    text = said(harris_todaro, steps=3)
    assert "is unstable" in text and "has not reached it" in text
