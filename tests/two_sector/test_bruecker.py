from math import log

from pytest import approx

from cgemig.two_sector import bruecker

GIVEN = {"c": -1, "delta": 0.2, "b1": 0.5, "b2": 0.1, "b3": 2, "b4": -1, "b5": 0.02}
PLACES = {"w_f": 300, "w_h": 100, "e_f": 0.9, "e_h": 0.8, "P": 1e6}
PULL = -1 + 0.5 * log(3) + 0.1 * log(100) + 2 * log(0.9) - log(0.8) + 0.02 * log(1e6)


def test_with_steady_incomes_the_stock_closes_on_its_limit_geometrically(model):
    found = model("bruecker", **GIVEN, **PLACES, convergence=0, delay=5, years=12)
    limit = PULL / 0.2 * 1e4
    assert found["long_run_stock"] == approx(limit)
    assert found["stock"] == approx(limit * (1 - 0.8**7))
    assert (found["first_flow"], found["peak_year"]) == approx((0.2 * limit, 6))


def test_incomes_converge_while_movement_is_delayed():
    path = bruecker.project(bruecker.Parameters(**GIVEN, **PLACES, delay=7, growth=0.03))
    closed = log(3) * (1 - 0.98**8)
    assert path["mst"][7] == 0
    assert path["mst"][8] == approx(PULL - 0.5 * closed + 0.1 * (closed + 8 * log(1.03)))


def test_a_second_lag_puts_the_peak_a_year_later():
    given = bruecker.Parameters(**GIVEN, **PLACES, convergence=0, momentum=0.45)
    found = bruecker.run(given).figures
    assert (found["peak_year"], found["peak_flow"] / found["first_flow"]) == approx((2, 0.8 + 0.45))


def test_coefficients_that_the_user_did_not_give_are_called_illustrative():
    note = bruecker.run(bruecker.Parameters(b1=1)).notes[0]
    assert "not estimates: constant; speed of adjustment;" in note and "income ratio" not in note
    assert "Illustrative" not in str(bruecker.run(bruecker.Parameters(**GIVEN)).notes)


def test_the_stock_cannot_be_negative():
    exhibit = bruecker.run(bruecker.Parameters(c=-5))
    assert exhibit.figures["stock"] == 0
    assert "held at that bound" in str(exhibit.notes)
