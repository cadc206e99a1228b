from dataclasses import replace

import numpy as np
import pytest

from cgemig.analysis.fixed_groups import FATES, fixed_groups, gain_from_regrouping
from cgemig.analysis.movers import movers_of
from cgemig.analysis.results import Results
from cgemig.core.economy import Economy, Region
from cgemig.core.sam import Account, Role, Sam
from cgemig.settings import Settings

HOMES = [
    Account("h-farm", Role.HOUSEHOLD, "farm", "h"),
    Account("h-town", Role.HOUSEHOLD, "town", "h"),
]
ECONOMY = Economy(Sam.from_cells(HOMES, []), 2020, regions=(Region("farm"), Region("town")))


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
    groups = fixed_groups(Results(moving(0.2), moving(0.1), ECONOMY, Settings()))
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

    results = Results(run(30), run(10), economy, Settings())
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

    everyone = fixed_groups(Results(run(200), run(100), ECONOMY, Settings())).of()
    assert (everyone.persons, everyone.baseline, everyone.scenario) == pytest.approx((250, 18, 18))


def test_the_gain_from_regrouping_is_the_extra_movers_gap(moving):
    gain = gain_from_regrouping(Results(moving(0.2), moving(0.1), ECONOMY, Settings()))
    assert gain == pytest.approx([0, 10 * (30 - 10), 17 * (30 - 10)])
