import numpy as np
import pytest

from cgemig.analysis.series import Paths, average_growth, present_value, total


def test_totals_add_up_and_averages_use_each_years_weights(make_run):
    run = make_run(
        gdp={("n", "farm"): [1, 2], ("n", "mill"): [10, 20], ("north", "farm"): [100, 200]},
        wage={("n", "low"): ([10, 10], [3, 1]), ("north", "low"): ([30, 30], [1, 1])},
    )
    assert total(run.series["gdp"]).tolist() == [111, 222]
    assert total(run.series["gdp"], "north").tolist() == [100, 200]
    assert total(run.series["gdp"], ["n"], ["farm"]).tolist() == [1, 2]
    assert total(run.series["wage"]).tolist() == [15, 20]
    assert np.isnan(total(run.series["wage"], "nowhere")).all()


def test_growth_compounds_and_has_no_value_across_zero():
    assert average_growth(np.array([100, 7, 121.0])) == pytest.approx(10)
    assert np.isnan(average_growth(np.array([-1, 0, 4.0])))
    assert np.isnan(average_growth(np.array([0, 1.0])))


def test_a_shock_in_the_first_year_counts_in_the_deviation():
    paths = Paths(np.array([100, 100, 100.0]), np.array([121, 121, 121.0]))
    assert paths.deviation == pytest.approx(10)
    assert Paths(np.array([50.0]), np.array([51.0])).deviation == pytest.approx(2)


def test_present_value_is_that_of_an_annuity_due():
    assert present_value(np.full(10, 7.0), 0.05) == pytest.approx(7 * (1 - 1.05**-10) / 0.05 * 1.05)
