from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from scipy.special import expit

from cgemig.agents.layer.migration import agent_rule, wage_elasticity
from cgemig.agents.layer.rules import base_prospects
from cgemig.agents.layer.settings import AgentSettings
from cgemig.core.errors import InputError
from cgemig.model.migration_rule import Routes

PAPERS = ["imitation", "ising", "informal", "n_sector"]
SETTINGS = AgentSettings()


def economy(regions=3):
    """Two skills in each region. Nobody leaves the first region."""
    random, markets = np.random.default_rng(0), np.arange(2 * regions)
    pairs = [(a, b) for a, b in permutations(markets, 2) if a % 2 == b % 2 and a > 1]
    origin, destination = np.array(pairs).T
    return Routes(
        markets=tuple(f"m{market}" for market in markets),
        region=markets // 2,
        skill=markets % 2,
        workers=random.uniform(1e5, 1e6, markets.size),
        wage=random.uniform(0.3, 3, markets.size),
        job_chance=random.uniform(0.6, 1, markets.size),
        informal_share=random.uniform(0, 0.5, markets.size),
        origin=origin,
        destination=destination,
        rate=random.uniform(0.001, 0.005, origin.size),
    )


ROUTES = economy()
INTO_FIRST = ROUTES.destination < 2


def path(name, years=1, routes=ROUTES, settings=SETTINGS, run=0, **changes):
    """Each year's rates over the observed ones."""
    rule, year = agent_rule(name, routes, settings, run), base_prospects(routes)
    rates = [rule.rates(replace(year, step=step, **changes)) for step in range(years)]
    return np.array(rates) / routes.rate


def first_region_pays(multiple):
    wage = np.where(ROUTES.region == 0, multiple, 1.0)
    return {"wage": wage, "expected_wage": wage}


@pytest.mark.parametrize("name", PAPERS)
@pytest.mark.parametrize("regions", [3, 40])
def test_base_wages_give_the_observed_flows_for_twenty_years(name, regions):
    runs = np.array([path(name, 20, economy(regions), run=run) for run in range(4)])
    assert runs[:, :5].mean() == pytest.approx(1, abs=0.015)
    assert runs[:, 15:].mean() == pytest.approx(1, abs=0.015)
    if regions == 3:
        assert runs.mean(axis=(0, 1)) == pytest.approx(1, abs=0.03)


def test_the_reference_rule_is_equation_15():
    random = np.random.default_rng(1)
    wage, pull = random.uniform(0.3, 3, 6), random.uniform(0, 40, ROUTES.rate.size)
    expected = pull * wage[ROUTES.destination] / wage[ROUTES.origin]
    for year in path("reference", 3, expected_wage=wage, pull=pull):
        assert year == pytest.approx(expected, rel=1e-12)
    assert wage_elasticity("reference", ROUTES, SETTINGS) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("name", PAPERS)
def test_a_wider_gap_brings_as_many_more_migrants_as_the_elasticity_says(name):
    more, fewer = (path(name, **first_region_pays(m))[0, INTO_FIRST].mean() for m in (1.1, 1 / 1.1))
    elasticity = wage_elasticity(name, ROUTES, SETTINGS)
    assert 0.5 < elasticity < 2
    assert np.log(more / fewer) / np.log(1.21) == pytest.approx(elasticity, rel=0.2)


def test_without_social_pull_ising_is_a_plain_logit():
    settings = AgentSettings(ising_j=0, ising_k=1.5, agents=400_000)
    rates = path("ising", settings=settings, **first_region_pays(1.3))[0, INTO_FIRST]
    assert rates == pytest.approx(2 * expit(2 * 1.5 * 0.3), rel=0.01)


@pytest.mark.parametrize("name", PAPERS)
def test_only_ratios_of_wages_matter(name):
    everywhere = np.full(6, 1024.0)
    assert (path(name, 3) == path(name, 3, wage=everywhere, expected_wage=everywhere)).all()


@pytest.mark.parametrize("name", PAPERS)
def test_a_seed_and_a_run_fix_the_draws_whatever_happens_on_other_routes(name):
    usual = path(name, 4)
    pulled = path(name, 4, pull=np.where(INTO_FIRST, 40.0, 1.0))
    assert (pulled[:, ~INTO_FIRST] == usual[:, ~INTO_FIRST]).all()
    assert pulled[0, INTO_FIRST] == pytest.approx(40 * usual[0, INTO_FIRST], rel=1e-12)
    assert (path(name, 4, run=1) != usual).any()
    assert (path(name, 4, settings=AgentSettings(seed=1)) != usual).any()


@pytest.mark.parametrize(
    ("name", "sign"), [("ising", 1), ("informal", 1), ("n_sector", -1), ("imitation", 0)]
)
def test_a_long_pull_builds_networks_or_drains_savings(name, sign):
    rates = path(name, 8, pull=np.full(ROUTES.rate.size, 20.0)).mean(axis=1)
    change = rates[-1] / rates[0] - 1
    assert sign * change > 0.05 if sign else change == 0


def test_the_informal_wage_cushions_a_loss_of_modern_jobs():
    def response(fraction):
        worse = {"job_chance": ROUTES.job_chance * np.where(ROUTES.region == 0, 0.5, 1)}
        worse["expected_wage"] = worse["job_chance"] / ROUTES.job_chance
        return path("informal", settings=AgentSettings(informal_wage=fraction), **worse)

    assert response(0)[0, INTO_FIRST].mean() < response(1)[0, INTO_FIRST].mean() < 1


@pytest.mark.parametrize("share", [0.0, 1.0])
@pytest.mark.filterwarnings("error")
def test_markets_with_no_informal_workers_or_no_others(share):
    routes = replace(ROUTES, informal_share=np.full(6, share), job_chance=np.ones(6))
    assert path("informal", routes=routes) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", PAPERS)
def test_no_routes_and_no_pull(name):
    none = replace(ROUTES, origin=ROUTES.origin[:0], destination=ROUTES.origin[:0], rate=np.ones(0))
    assert path(name, routes=none).size == 0
    assert not path(name, 2, pull=np.zeros(ROUTES.rate.size)).any()


def test_what_cannot_be_calibrated_is_refused_by_name():
    with pytest.raises(InputError, match=r"no agent accepts .* m2 to m0.*n_sector\.friends"):
        path("n_sector", settings=AgentSettings(n_sector_friends=0))
    with pytest.raises(InputError, match=r"ising: .*above 1 on m2 to m0, 0 years.*pull of 900"):
        path("ising", pull=np.where(np.arange(ROUTES.rate.size) == 0, 900.0, 1.0))
