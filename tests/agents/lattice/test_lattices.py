import json
import math

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from cgemig.agents.lattice import imitation, ising
from cgemig.agents.lattice.clusters import cluster_sizes
from cgemig.agents.lattice.torus import Lattice

BOTH = pytest.mark.parametrize("module", [imitation, ising])
STEPS = {"4": [(0, 1), (1, 0), (0, -1), (-1, 0)]}
STEPS["8"] = [*STEPS["4"], (1, 1), (1, -1), (-1, 1), (-1, -1)]


def beside(values, row, column, neighbours="4"):
    side = len(values)
    return [values[(row + i) % side, (column + j) % side] for i, j in STEPS[neighbours]]


def test_a_tie_counts_for_nothing_so_one_richer_neighbour_is_enough():
    others = np.array([[1, 1, 1, 2], [0, 1, 1, 2], [0, 0, 9, 9], [0, 2, 2, 2]], dtype=float).T
    assert imitation.dissatisfied(np.ones(4), others).tolist() == [True, False, False, True]


@pytest.mark.parametrize("count", [127, 128, 300])
def test_many_neighbours_do_not_overflow_the_score(count):
    assert imitation.dissatisfied(np.array([0, 2]), np.ones((count, 2))).tolist() == [True, False]


def test_the_logit_is_equation_20_and_does_not_overflow():
    chances = ising.moving_chance(np.array([0.3, 1e9, -1e9]), np.array([-2, 0, 0]), 2, 0.5, 1.5)
    staying = 1 / (1 + math.exp(-1.5 * (2 * -0.3 + 0.5 * 2)))
    assert chances == approx([1 - staying, 1, 0])


@pytest.mark.parametrize("neighbours", ["4", "8"])
def test_a_step_of_imitation_site_by_site(neighbours):
    # All review and all in town have work, so the step has no chance in it.
    given = imitation.Parameters(L=9, a=1, steps=1, initial_urban_share=0.4, neighbours=neighbours)
    history = imitation.simulate(given)
    for site, urban in np.ndenumerate(history.first):
        assert history.last[site] == (urban or any(beside(history.first, *site, neighbours)))


@pytest.mark.parametrize("neighbours", ["4", "8"])
def test_a_step_of_ising_site_by_site(neighbours):
    given = ising.Parameters(
        L=9, a=1, steps=1, initial_urban_share=0.5, beta=1e6, J=1000, neighbours=neighbours
    )
    history = ising.simulate(given)
    spins, gap = 2 * history.first - 1, history.series["wage_gap"][0]
    assert 0 < abs(gap) < 2000  # it decides ties, and nothing else
    for site, urban in np.ndenumerate(history.last):
        assert urban == (gap + 1000 * sum(beside(spins, *site, neighbours)) > 0)


@BOTH
def test_nobody_is_made_or_lost(module):
    history = module.simulate(module.Parameters(L=31, steps=40))
    share, flows = history.series["urban_share"], history.series.iloc[1:]
    assert share.diff().iloc[1:].to_numpy() == approx(flows["to_town"] - flows["to_country"])
    assert [picture.mean() for picture in history.pictures.values()] == approx(share)


@BOTH
def test_a_seed_fixes_the_run(module):
    first, again, other = (module.simulate(module.Parameters(L=30, seed=s)) for s in (5, 5, 6))
    assert first.series.equals(again.series) and not first.series.equals(other.series)


@BOTH
@pytest.mark.parametrize("start", [0, 1])
def test_an_empty_sector_has_a_finite_wage(module, start):
    exhibit = module.run(module.Parameters(L=10, a=0, initial_urban_share=start))
    assert exhibit.figures["urban_share"] == start
    assert np.isfinite(list(exhibit.figures.values())).all()
    assert "A sector emptied" in str(exhibit.notes)


@BOTH
def test_a_run_that_has_not_settled_says_so(module):
    def warns(**values):
        return "has not settled" in str(module.run(module.Parameters(L=200, **values)).notes)

    assert [warns(), warns(a=0.8), warns(steps=6, tail=0.5)] == [False, True, True]


@pytest.mark.parametrize("density", [0, 0.3, 0.6, 1])
def test_clusters_join_across_the_edges(density):
    members = np.random.default_rng(3).random((12, 12)) < density
    torus = nx.grid_2d_graph(12, 12, periodic=True)
    groups = nx.connected_components(torus.subgraph(site for site in torus if members[site]))
    assert sorted(cluster_sizes(members)) == sorted(map(len, groups))


def test_lots_are_drawn_for_a_lattice_of_odd_size():
    lots = Lattice(L=301).draw_lots(np.random.default_rng(0))
    assert lots.shape == (301, 301)
    assert lots.mean() / 2**32 == approx(0.5, abs=0.005)


@pytest.mark.parametrize(("name", "share"), [("imitation", 0.710), ("ising", 0.708)])
def test_the_commands_default_to_the_papers(cgemig, tmp_path, name, share):
    outcome = cgemig("abm", name, "--json")
    assert json.loads(outcome.out)["urban_share"] == approx(share, abs=0.003)
    assert 'type="range"' in (tmp_path / "reports" / name / "report.html").read_text("utf-8")


def test_weights_that_would_overflow_against_each_other_are_refused(cgemig):
    outcome = cgemig("abm", "ising", "--set", "k=1e308", "--set", "J=1e308")
    assert outcome.status == 2 and "k is" in outcome.err and "J is" in outcome.err
