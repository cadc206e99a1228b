import json

import numpy as np
import pytest

from cgemig.agents.informal.model import Parameters, simulate
from cgemig.agents.informal.workers import EMPLOYED, INFORMAL, OTHER, PREFERRED, UNEMPLOYED, Workers


def test_a_seed_fixes_the_figures_and_the_report_has_a_run_view(cgemig, tmp_path):
    def figures(seed):
        small = ("--set", "N_T=400", "--set", "steps=30", "--set", f"seed={seed}")
        return json.loads(cgemig("abm", "informal", *small, "--json").out)

    first = figures(1)
    assert first == figures(1) != figures(2)
    assert first["rural_share"] + first["informal_share"] + first["modern_share"] == pytest.approx(
        1
    )
    assert '"sites"' in (tmp_path / "reports/informal/report.html").read_text("utf-8")


def test_impossible_parameters_are_refused_together(cgemig):
    outcome = cgemig("abm", "informal", "--set", "N_T=5000", "--set", "PrEd=1.5")
    assert outcome.status == 2
    assert "4900 and 5041" in outcome.err
    assert "PrEd" in outcome.err


@pytest.mark.parametrize("order", ["move_first", "hire_first"])
def test_employment_is_the_lesser_of_demand_and_the_town_only_if_hiring_comes_last(order):
    p = Parameters(N_T=900, steps=60, order=order)
    series = simulate(p).series
    demand = np.floor(10 * (0.3 * 10 * series["price"] / series["modern_wage"]) ** (1 / 0.7))
    expected = np.minimum(demand.shift(), 900 * series["urban_share"])[1:]
    assert np.allclose(900 * series["employed_share"][1:], expected) == (order == "move_first")


def test_the_counts_are_those_of_the_lattice():
    history = simulate(Parameters(N_T=900, steps=40, kappa2=1, PrEmp=0.5), range(41))
    counted = [np.bincount(picture.ravel(), minlength=4) for picture in history.pictures.values()]
    shares = history.series[["rural_share", "informal_share", "unemployed_share", "employed_share"]]
    assert np.allclose(900 * shares, counted)


@pytest.mark.parametrize(
    ("jobs", "hired"), [(3, [3, 0]), (6, [4, 2]), (10, [6, 4]), (99, [8, 8])], ids=str
)
def test_applicants_come_before_other_informal_workers_and_the_preferred_first(jobs, hired):
    state = np.tile([UNEMPLOYED, INFORMAL], (4, 2))
    workers = Workers(state, np.repeat([PREFERRED, OTHER], 8), np.random.default_rng(0))
    workers.staff(jobs, eta=0)
    assert workers.counts[EMPLOYED].tolist() == hired


def test_clustering_on_stripes_one_cell_wide():
    stripes = np.tile([INFORMAL, EMPLOYED], (4, 2))
    workers = Workers(stripes, np.zeros(16, int), np.random.default_rng(0))
    assert workers.clustering() == 2 / 8 - 1 / 2


@pytest.mark.parametrize(
    "extreme",
    [
        {"PrMn": 0},
        {"PrMn": 1},
        {"PrEd": 0},
        {"Act": 0},
        {"Act": 1, "phi": 1e9, "kappa2": 1e9},
        {"alpha_m": 0.999999, "lambda1": 1e9},
        {"gamma_m": 5, "eta": 0},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error")
def test_empty_sectors_and_huge_utilities_give_finite_figures(extreme):
    assert np.isfinite(simulate(Parameters(N_T=100, steps=20, **extreme)).series.to_numpy()).all()
