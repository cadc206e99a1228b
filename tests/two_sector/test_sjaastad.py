import pytest
from pytest import approx

from cgemig.two_sector import sjaastad


def figures(**values):
    return sjaastad.run(sjaastad.Parameters(**values)).figures


def annuity(factor, years):
    return (1 - factor**years) / (1 - factor)


def test_a_constant_gap(model):
    found = model("sjaastad", w_A=30, w_B=50, u_B=0.2, beta=0.9, cost=25, age=45)
    assert found["present_value"] == approx(10 * annuity(0.9, 20))
    assert found["net_present_value"] == approx(10 * annuity(0.9, 20) - 25)
    assert found["perpetual_value"] == approx(10 / (1 - 0.9))
    assert found["payback_years"] == 3  # 10 + 9 + 8.1
    assert found["oldest_age_that_pays"] == 62


def test_growing_wages_and_a_horizon():
    found = figures(w_A=2, w_B=3, g_A=0.01, g_B=0.02, horizon=7)
    assert found["present_value"] == approx(
        3 * annuity(0.95 * 1.02, 7) - 2 * annuity(0.95 * 1.01, 7)
    )
    assert found["perpetual_value"] == approx(3 / (1 - 0.95 * 1.02) - 2 / (1 - 0.95 * 1.01))


def test_earnings_forgone_while_looking_for_work():
    assert figures(w_B=4, search_years=1.5)["forgone_earnings"] == approx(4 + 0.95 * 2)


@pytest.mark.parametrize(("cost", "rate"), [(1.5, 1.0), (3, -0.5)])
def test_the_rate_of_return(cost, rate):
    assert figures(w_A=1, w_B=2, cost=cost, horizon=2)["rate_of_return"] == approx(rate)


def test_a_move_that_never_pays_has_no_payback(model):
    found = model("sjaastad", w_A=2, w_B=1, beta=1)
    assert found["move_pays"] == 0
    unknown = ("payback_years", "oldest_age_that_pays", "rate_of_return", "perpetual_value")
    assert [found[name] for name in unknown] == [None] * 4


def test_the_table_by_age_stops_at_retirement():
    by_age = sjaastad.run(sjaastad.Parameters(w_A=1, w_B=2, beta=1, cost=3)).tables[0]
    (at_57,) = (row.cells for row in by_age.rows if row.label == "57")
    assert at_57 == approx([5 - 3, 8 - 3, 8 - 3, 8 - 3])


@pytest.mark.parametrize(
    ("value", "words"), [("age=65", "retirement_age"), ("origin=A", "--scenario")]
)
def test_refusals(cgemig, value, words):
    outcome = cgemig("model", "sjaastad", "--set", value)
    assert outcome.status == 2 and words in outcome.err
