import json

import numpy as np
import pytest

from cgemig.agents.firms.choice import Technology, best_effort
from cgemig.agents.firms.model import Parameters, fit_power_law, simulate
from cgemig.agents.firms.team import team_equilibrium


def test_the_best_effort_is_the_peak_of_a_fine_grid():
    random, efforts = np.random.default_rng(0), np.linspace(0, 1, 10_001)
    for beta in (1, 1.5, 2, 2, 2, 3, 4) * 10:
        a, b, theta, others = random.random(4) * [2, 2, 1, 3]
        total = efforts + others
        utility = (a * total + b * total**beta) ** theta * (1 - efforts) ** (1 - theta)
        found = best_effort(theta, others, Technology(a, b, beta))
        assert found == pytest.approx(efforts[utility.argmax()], abs=1e-4)


def test_a_large_team_of_equals_with_constant_returns():
    team = team_equilibrium([0.8] * 20, Technology(1, 0, 2))
    assert team.efforts == pytest.approx(0.8 / (0.8 + 20 * 0.2), abs=1e-8)


def test_the_fit_recovers_a_power_law():
    counts = np.round([0, *1e12 * np.arange(1.0, 80) ** -2.28]).astype(int)
    assert fit_power_law(counts, 50).mu == pytest.approx(1.28)


@pytest.mark.parametrize("totals", ["last_period", "live"])
def test_everyone_is_in_one_firm(totals):
    history = simulate(Parameters(A=60, M=200, steps=30, totals=totals), range(31))
    assert {sizes.sum() for sizes in history.sizes.values()} == {60}
    assert history.series["largest_size"].max() > 3


def test_with_no_friends_everyone_stays_alone(cgemig):
    small = ("--set", "A=50", "--set", "steps=20", "--set", "friends=0")
    figures = json.loads(cgemig("abm", "firms", *small, "--set", "team=0.6 0.7", "--json").out)
    assert (figures["mean_size"], figures["mu"]) == (1, None)
    assert figures["team_output_alone"] == pytest.approx(1.14 + 1.36, abs=0.01)


@pytest.mark.parametrize("fault", [["team=0.5 2"], ["team=tall"], ["a=0", "b=0"], ["beta=9"]])
def test_impossible_parameters_are_refused(cgemig, fault):
    outcome = cgemig("abm", "firms", *(word for each in fault for word in ("--set", each)))
    assert outcome.status == 2
    assert fault[-1].split("=")[0] in outcome.err
