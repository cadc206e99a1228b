from dataclasses import replace

import numpy as np
import pytest

from cgemig.analysis.fixed_groups import FATES, fixed_groups, gain_from_regrouping
from cgemig.analysis.poverty import Distribution, poverty_line, spread_of
from cgemig.core.economy import Economy, Region, SpendingBand
from cgemig.core.results import Results
from cgemig.core.sam import Account, Role, Sam

HOMES = [
    Account("h-farm", Role.HOUSEHOLD, "farm", "h"),
    Account("h-town", Role.HOUSEHOLD, "town", "h"),
]
ECONOMY = Economy(Sam.from_cells(HOMES, []), 2020, regions=(Region("farm"), Region("town")))
BANDS = tuple(SpendingBand("h", str(m), 10, 10 * m) for m in (1, 2, 3, 5, 14))


@pytest.fixture
def moving(make_run):
    """100 people on farms, with 10 a head, and 100 in town, with 30. A share leaves each year."""

    def run(share):
        farm = 100 * (1 - share) ** np.arange(3)
        return make_run(
            population={("farm", "h-farm"): farm, ("town", "h-town"): 200 - farm},
            welfare={("town", "h-town"): [30] * 3, ("farm", "h-farm"): [10] * 3},
            people_moving={("farm", "h-town"): share * farm},
        )

    return run


def test_stayers_and_movers_on_paper(moving):
    groups = fixed_groups(Results(moving(0.2), moving(0.1), ECONOMY, {}))
    stay, move, diverted = (vars(groups.of(fate)) for fate in FATES)
    kept = (64 * 10 + 100 * 30) / 164
    assert stay == pytest.approx({"persons": 164, "base": kept, "baseline": kept, "scenario": kept})
    assert move == pytest.approx({"persons": 19, "base": 10, "baseline": 30, "scenario": 30})
    assert diverted == pytest.approx({"persons": 17, "base": 10, "baseline": 10, "scenario": 30})
    assert groups.of().scenario == pytest.approx((64 * 10 + 136 * 30) / 200, abs=1e-12)


def test_births_make_no_one_look_better_off(make_run):
    """The town doubles by births in the scenario alone, and nobody's welfare changes."""

    def run(town):
        return make_run(
            population={("farm", "h-farm"): [100, 150], ("town", "h-town"): [100, town]},
            welfare={("town", "h-town"): [30] * 2, ("farm", "h-farm"): [10] * 2},
            people_moving={("farm", "h-town"): [0, 0]},
        )

    everyone = fixed_groups(Results(run(200), run(100), ECONOMY, {})).of()
    assert (everyone.persons, everyone.baseline, everyone.scenario) == pytest.approx((250, 18, 18))


def test_the_gain_from_regrouping_is_the_extra_movers_gap(moving):
    gain = gain_from_regrouping(Results(moving(0.2), moving(0.1), ECONOMY, {}))
    assert gain == pytest.approx([0, 10 * (30 - 10), 17 * (30 - 10)])


def test_measures_of_an_even_spread_and_of_two_lumps():
    even = Distribution(np.array([5.0]), np.array([0.0]), np.array([10.0]))
    assert (even.headcount(4), even.gap(4), even.gini()) == pytest.approx((40, 20, 100 / 3))
    assert even.line_under(0.25) == pytest.approx(2.5)
    lumps = Distribution(np.array([3, 1.0]), np.array([1, 5.0]), np.array([1, 5.0]))
    assert (lumps.headcount(2), lumps.gap(2), lumps.gini()) == pytest.approx((75, 37.5, 37.5))
    assert lumps.line_under(0.75) == pytest.approx(3)


def test_measures_match_a_count_of_individuals(moving):
    people = spread_of(replace(ECONOMY, bands=BANDS), ("h-farm", "h-town")).among(moving(0.1), -1)
    sizes = np.round(people.persons * 2000).astype(int)
    slices = zip(people.low, people.high, sizes, strict=True)
    each = np.sort(np.concatenate([a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in slices]))
    ranks = (np.arange(len(each)) + 0.5) / len(each)
    assert each.mean() == pytest.approx((81 * 10 + 119 * 30) / 200, rel=1e-4)
    assert people.headcount(8) == pytest.approx(100 * (each < 8).mean(), abs=0.01)
    assert people.gap(8) == pytest.approx(100 * np.maximum(1 - each / 8, 0).mean(), abs=0.01)
    assert people.gini() == pytest.approx(
        100 * (each * (2 * ranks - 1)).mean() / each.mean(), abs=0.01
    )


def test_the_line_is_the_users_or_leaves_the_poor_groups_share_below_it(moving):
    run, spread = moving(0.1), spread_of(replace(ECONOMY, bands=BANDS), ("h-farm", "h-town"))
    results, people = Results(run, run, ECONOMY, {"poverty_line": 0}), spread.among(run, 0)
    assert people.headcount(poverty_line(results, spread, None)) == pytest.approx(40)
    assert people.headcount(poverty_line(results, spread, ["h-farm"])) == pytest.approx(50)
    assert poverty_line(replace(results, settings={"poverty_line": 7}), spread, None) == 7
