"""The search finds the best amounts within the bounds, and not just the nearest optimum."""

import pytest

from cgemig import NoSolution
from tests.study.choices.grids import (
    LAST_YEAR,
    START,
    TOLERANCE,
    Case,
    measured,
    optimum_of,
    random_case,
)

COARSE = (9, 4, 3)


@pytest.fixture(scope="module")
def floored(small):
    return small.set(labour_market="harris_todaro")


@pytest.mark.parametrize("seed", [12, 14, 19])
def test_no_point_of_a_grid_beats_a_random_choice(small, seed):
    case = random_case(small, seed)
    assert case.shortfall(case.solved(), COARSE) < TOLERANCE


def test_the_far_bound_is_found_though_the_slope_leads_to_the_near_one(small):
    tax = [("consumption_tax", "sector=food", -10, 40)]
    case = Case(small.set({"objective.starts": 1}), tax, sense="min")
    near, beside, here, far = (measured(case.run_at([x]), "net_benefit") for x in (-10, -1, 0, 40))
    assert far < near < beside < here
    assert measured(case.solved(), "net_benefit") == pytest.approx(far)


def test_a_floor_that_is_slack_at_the_start_is_raised_if_that_pays(floored):
    slack = floored.set({"objective.starts": 1}).shock("minimum_wage", "set", 0.6, "region=land")
    case = Case(slack, [("minimum_wage", "region=land", 0, 0.5)], "gdp", sense="min")
    at_first, a_little, top = (measured(case.run_at([size]), "gdp") for size in (0, 0.05, 0.5))
    assert top < at_first == pytest.approx(a_little)
    assert measured(case.solved(), "gdp") == pytest.approx(top)


def test_an_optimum_at_a_kink_is_found_in_few_paths(floored, tmp_path):
    """A subsidy pays until the last of the unemployed have jobs."""
    case = Case(floored, [("wage_subsidy", "", 0, 30)])
    report = case.solved()
    chosen, optimum = report.tables["choices"].value.item(), optimum_of(report, tmp_path)
    assert 1 < chosen < 29 and not optimum["doubt"] and optimum["paths"] < 100
    for step in (-1, -0.01, 0.01, 30 - chosen):
        assert measured(case.run_at([chosen + step]), "net_benefit") < optimum["value"]


def test_only_a_start_that_converged_to_the_choice_agrees(small, tmp_path):
    """Either bound of the tax is a local minimum of net benefit."""
    case = Case(small, [("consumption_tax", "sector=food", -30, 30)], sense="min")
    ends = sorted(measured(case.run_at([size]), "net_benefit") for size in (-30, 30))
    starts = optimum_of(case.solved(), tmp_path)["starts"]
    for agrees, end in zip((True, False), ends, strict=True):
        values = [start["value"] for start in starts if start["agrees"] is agrees]
        assert values and values == pytest.approx([end] * len(values), rel=1e-5)


def test_a_bound_far_beyond_any_equilibrium_hides_no_effect(floored):
    slack = floored.set({"objective.starts": 1}).shock("minimum_wage", "set", 0.6, "region=land")
    case = Case(slack, [("minimum_wage", "region=land", 0, 1e4)], "gdp", sense="min", least_gdp=-5)
    with pytest.raises(NoSolution):
        case.run_at([100])
    assert measured(case.solved(), "gdp") == pytest.approx(-5, rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "rows", "words"),
    [
        ({}, [("numeraire",)], "this choice has no effect on the objective, net benefit"),
        ({}, [("import_tariff", "", "", START, None, 0, 5), ("numeraire",)], "best: numeraire:"),
        ({"objective": "gdp", "objective.year": START}, [("transfers", "", "", LAST_YEAR)], "GDP"),
        (
            {"objective": "present_cost"},
            [("transfers", "region", "", START, None, 0, None, 5)],
            "how this total is split has no effect",
        ),
    ],
)
def test_a_choice_that_cannot_affect_the_objective_is_refused(small, settings, rows, words):
    asked = small.set({"last_year": LAST_YEAR, "objective.starts": 1, **settings})
    for row in rows:
        asked = asked.choose(*row)
    with pytest.raises(NoSolution, match=words):
        asked.run()


def test_a_row_may_serve_a_limit_alone(small):
    """A tax costs nothing to the objective, and pays for the transfers."""
    asked = (
        small.set({"last_year": LAST_YEAR, "objective": "present_cost", "objective.sense": "max"})
        .choose("transfers", where="poor", start=LAST_YEAR, low=0, high=20)
        .choose("direct_tax", where="rich", start=LAST_YEAR, low=0, high=2)
        .limit("budget_balance", "difference_from_baseline", low=0)
    )
    report = asked.set({"objective.starts": 1}).run()
    transfers, tax = report.tables["choices"].value
    assert 0 < transfers < 20 and tax == 2
    assert measured(report, "budget_balance") == pytest.approx(0, abs=1e-4)


def test_an_amount_with_no_effect_beside_others_is_left_unchanged(small):
    aim = {"last_year": LAST_YEAR, "objective": "gdp", "objective.year": START}
    asked = small.set(aim).choose("productivity", "year", start=START, low=-0.3, high=0.1)
    assert list(asked.run().tables["choices"].value) == [0.1, 0]


def test_a_total_that_leaves_no_choice_is_not_unbounded(small):
    report = small.set(last_year=START).choose("transfers", total=3).run()
    assert report.tables["choices"].value.item() == 3


def test_a_distant_target_is_met_again_at_a_point_far_from_the_last(small):
    """The investment that meets it at one corner has no equilibrium at another."""
    in_one_year = {"start": START + 3, "end": START + 3}
    report = (
        small.set({"objective.sense": "min"})
        .target("gdp", "percent_from_baseline", 1, "public_investment", **in_one_year)
        .choose("consumption_tax", where="sector=food", low=-80, high=300)
        .choose("import_tariff", low=-10, high=300)
        .run()
    )
    ours, theirs = (report.indicator("gdp", side).iloc[-1].sum() for side in (False, True))
    assert ours == pytest.approx(1.01 * theirs)
