"""What the agent models' pages say and mark, in each regime."""

import numpy as np
import pytest
from pytest import approx

from cgemig.agents.firms import exhibit as firms
from cgemig.agents.informal import exhibit as informal
from cgemig.agents.lattice import imitation, ising
from cgemig.agents.n_sector import exhibit as n_sector
from cgemig.agents.n_sector.map import Sector, SectorMap

# All ten farm workers have saved the cost after one period. The firms cannot afford to move.
FARM_AND_TOWN = SectorMap((Sector("Farm", 10, 1), Sector("Town", 10, 100)))
AT_ONCE = {"activation": 1, "worker_cost": 0.05, "firm_cost": 1e6}


def run(module, *data, **values):
    return module.run(module.Parameters(**values), *data)


def said(module, *data, **values):
    return " ".join(run(module, *data, **values).summary)


def test_a_still_lattice_is_told_by_the_closed_forms():
    still, jobs = {"L": 10, "a": 0, "steps": 10}, (0.7 / 0.8) ** (1 / 0.3)
    crowded = run(imitation, **still, initial_urban_share=0.9)
    text = " ".join(crowded.summary)
    assert "steps 8 to 10, 90.0% of workers" in text and "equal with 70.0% in town" in text
    assert f"unemployment was {1 - jobs / 0.9:.1%}" in text and "binding throughout" in text
    levels = [chart.marks[-1].y for chart in crowded.charts[:3]]
    assert levels == approx([70, 100 * (1 - jobs / 0.7), 0.8])
    assert "did not bind" in said(imitation, **still)
    assert "minimum wage" not in said(imitation, **still, w_m=0)
    assert "unemployment" not in said(ising, **still, initial_urban_share=0)
    assert "equilibrium" not in said(imitation, **still, rho=1e-6)  # the country never pays as much


def test_a_lattice_that_has_not_settled_says_so():
    assert "has not settled" in said(imitation, L=50, steps=8, tail=1)
    assert "has not settled" not in said(imitation, L=100)


def test_the_informal_model_says_nothing_of_an_empty_town():
    text = said(informal, N_T=100, steps=3, PrMn=0, Act=0)
    assert "In step 3, 0.00% of workers" in text and "Of those in town" not in text
    assert "play no part" in text
    assert "random mix" in said(informal, N_T=100, steps=3, kappa2=1)


def test_agents_with_no_friends_stay_alone():
    text = said(firms, A=20, steps=5, friends=0)
    assert "20 firms, with a mean size of 1.0" in text
    assert "largest" not in text and "power law" not in text
    assert "makes 6.7 in equilibrium, against 5.9" in text  # section 3.2 of the thesis


def test_the_sectors_say_who_moved_and_whether_it_stopped():
    moved = said(n_sector, FARM_AND_TOWN, **AT_ONCE, steps=5)
    assert "Workers made 10 moves in 5 periods. The busiest route was Farm to Town" in moved
    assert "No firms moved. Nobody moved after period 1." in moved
    assert "wage went from 9.9 to 4.0" in moved
    assert "still moving" in said(n_sector, FARM_AND_TOWN, **AT_ONCE, steps=1)
    assert "Nobody moved in 5 periods" in said(n_sector, steps=5, strategy="do_nothing")


@pytest.mark.parametrize("steps", [30, 400])  # the longer run is not pictured at every step
def test_the_moves_of_the_replay_account_for_its_counts(steps):
    sectors = SectorMap(tuple(Sector(name, 50, 10) for name in "ABC"))
    free = {"activation": 0.1, "worker_cost": 0, "firm_cost": 0, "strategy": "random_walk"}
    exhibit = run(n_sector, sectors, **free, steps=steps)
    counts, moves = exhibit.playback.pictures, exhibit.playback.moves
    for before, after, routes in zip(counts[:-1], counts[1:], moves[1:], strict=True):
        left, entered = (np.bincount(routes[:, end], routes[:, 2], 6) for end in (0, 1))
        assert (after - before).tolist() == (entered - left).tolist()
    in_all = exhibit.figures["workers_moved"] + exhibit.figures["firms_moved"]
    assert np.concatenate(moves)[:, 2].sum() == in_all > 0
