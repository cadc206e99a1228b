from dataclasses import replace

import numpy as np
import pytest

from cgemig.analysis.fixed_groups import FATES, fixed_groups, gain_from_regrouping
from cgemig.analysis.movers import movers_of
from cgemig.analysis.poverty import Distribution, parted_at_the_line, poverty_line, spread_of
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
    assert list(stay.values()) == pytest.approx([164, kept, kept, kept, kept])
    names = "persons", "base", "baseline", "scenario", "at_home"
    assert [move[name] for name in names] == pytest.approx([19, 10, 30, 30, 10])
    assert [diverted[name] for name in names] == pytest.approx([17, 10, 10, 30, 10])
    assert groups.of().scenario == pytest.approx((64 * 10 + 136 * 30) / 200, abs=1e-12)


def test_movers_are_valued_by_their_own_pay_transfers_and_prices(make_run):
    """The town's mean is twice the farm's by its mix of skills, yet the unskilled earn less there.

    Only they move: 10 in the baseline and 30 in the scenario, with one dependant each. Their tax
    is 20% in the one and 40% in the other.
    """
    markets = [(region, skill) for region in ("farm", "town") for skill in ("low", "high")]
    labour = [Account(f"{s}-{r}", Role.LABOUR, r, s) for r, s in markets]
    cells = [(f"h-{account.region}", account.name, 1.0) for account in labour]
    economy = replace(ECONOMY, sam=Sam.from_cells([*HOMES, *labour], cells))
    homes = ("farm", "h-farm"), ("town", "h-town")

    def run(movers):
        workers = np.array([[100, 100 - movers], [10, 10], [10, 10 + movers], [100, 100]])
        persons = np.array([[220, 220 - 2 * movers], [220, 220 + 2 * movers]])
        by_market = {
            "workers": workers,
            "employment": workers * [[1], [1], [0.75], [1]],
            "wage": [[10] * 2, [20] * 2, [12] * 2, [24] * 2],
        }
        by_home = {
            "population": persons,
            "transfers": persons * [[1], [2]],
            "price_index": [[1, 1], [1, 1.25]],
            "income_tax_rate": [[10, 10 + movers], [0, 0]],
            "family_size": [[2, 2], [2, 2]],
            "welfare": [[6, 6], [12, 12]],
        }
        return make_run(
            **{name: dict(zip(markets, paths, strict=True)) for name, paths in by_market.items()},
            **{name: dict(zip(homes, paths, strict=True)) for name, paths in by_home.items()},
            consumer_prices={("all", "all"): [1, 1]},
            workers_moving={("farm", "low-town"): [movers, 0]},
            people_moving={("farm", "h-town"): [2 * movers, 0]},
        )

    results = Results(run(30), run(10), economy, {})
    movers = movers_of(results)
    own = movers.of("diverted")
    assert own.workers == pytest.approx(20) and movers.of("diverted", skill="high").workers == 0
    changes = [paths.percent[-1] for paths in (own.pay, own.transfers, own.prices, own.real)]
    assert changes == pytest.approx([-10, 100, 25, 100 * (0.6 * 13 / 1.25 / (0.8 * 12) - 1)])
    assert own.tax_rate.difference == pytest.approx([20])
    valued = own.applied_to(fixed_groups(results).of("diverted"))
    assert (valued.persons, valued.baseline, valued.scenario) == pytest.approx((40, 6, 3.9))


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


def test_the_poor_group_is_those_under_the_line_in_the_base_year(moving):
    run, spread = moving(0.1), spread_of(replace(ECONOMY, bands=BANDS), ("h-farm", "h-town"))
    line = poverty_line(Results(run, run, ECONOMY, {}), spread, ["h-farm"])
    assert spread.among(run, 0, ["h-farm"]).headcount(line) < 80
    parted = parted_at_the_line(spread, run, frozenset(["h-farm"]))
    for home, mean, headcount in (("h-farm", 10, 100), ("h-town", 30, 0)):
        people = parted.among(run, 0, [home])
        assert people.headcount(line) == pytest.approx(headcount)
        middles = (people.low + people.high) / 2
        assert np.average(middles, weights=people.persons) == pytest.approx(mean, rel=1e-4)
