"""The two square systems against closed forms, over seeded ranges of parameters."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from cgemig.two_sector import adjustment, efficiency_wage, harris_todaro
from cgemig.two_sector.long_run import equilibrium
from cgemig.two_sector.welfare import outcome


def drawn(seed, **fixed):
    random = np.random.default_rng(seed)
    shares = dict(zip(("alpha", "phi"), random.uniform(0.1, 0.9, 2), strict=True))
    levels = dict(zip(("rho", "A_m", "A_a"), 10 ** random.uniform(-0.5, 0.5, 3), strict=True))
    return {**shares, **levels, "gamma": random.uniform(0, 4), **fixed}, random


def rural_wage(p, manufactures, rural):
    food = p.A_a * rural**p.phi
    return p.phi * food / rural * p.rho * (manufactures / food) ** p.gamma


def root(gap, low=1e-12, high=1 - 1e-12):
    return brentq(gap, low, high, xtol=1e-15)


def test_the_published_parameters(model, tmp_path):
    figures = model("harris-todaro")
    assert figures["urban_share"] == approx(0.7, abs=1e-10)
    assert figures["unemployment"] == approx(0.0846, abs=1e-4)
    assert figures["stable"] == 1
    assert (tmp_path / "reports/harris-todaro/report.html").is_file()


@pytest.mark.parametrize("seed", range(20))
def test_harris_todaro_has_a_closed_form_at_gamma_one(seed):
    values, random = drawn(seed, gamma=1)
    p = harris_todaro.Parameters(
        **values, w_m=random.uniform(0.2, 2), N=10 ** random.uniform(-1, 1)
    )
    urban = p.N * p.alpha / (p.alpha + p.rho * p.phi)
    jobs = min(urban, (p.alpha * p.A_m / p.w_m) ** (1 / (1 - p.alpha)))
    market = equilibrium(p)
    assert (market.urban, market.jobs) == approx((urban, jobs), rel=1e-9)
    assert market.urban_wage == approx(p.alpha * p.A_m * jobs ** (p.alpha - 1), rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_harris_todaro_solves_the_papers_equation_16_under_any_policy(seed):
    values, random = drawn(seed)
    p = harris_todaro.Parameters(
        **values,
        w_m=random.uniform(0.2, 1.5),
        subsidy=random.uniform(0, 0.3),
        delta=random.uniform(-0.1, 0.1),
        cost=random.uniform(0, 0.1),
        urban_limit=min(1, random.uniform(0.3, 1.5)),
        restriction=["off", "on"][seed % 2],
    )
    offered = (p.alpha * p.A_m / (p.w_m * (1 - p.subsidy))) ** (1 / (1 - p.alpha))

    def gap(urban):
        manufactures = p.A_m * min(offered, urban) ** p.alpha
        expected = p.alpha * manufactures / (1 - p.subsidy) / urban
        return expected - rural_wage(p, manufactures, 1 - urban) - p.delta - p.cost

    urban = min(root(gap), p.urban_limit, offered if seed % 2 else 1)
    market = equilibrium(p)
    assert market.urban_share == approx(urban, rel=1e-8)
    assert market.unemployment == approx(max(0, 1 - offered / urban), abs=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_efficiency_wages_against_the_papers_equations_8_to_14(seed):
    values, random = drawn(seed, gamma=1) if seed % 2 else drawn(seed)
    eta = random.uniform(0.02, 0.6)
    firms = dict(zip(("Z_m", "Z_a"), random.integers(1, 50, 2), strict=True))
    p = efficiency_wage.Parameters(
        **values, **firms, eta=eta, b=eta / random.uniform(0.02, 0.6), L=3
    )
    u, effort = p.eta / p.b, (p.eta / (1 - p.eta)) ** p.eta
    xi1 = p.A_m * p.Z_m ** (1 - p.alpha) * (effort * (1 - u)) ** p.alpha
    xi2 = p.alpha * p.A_m * effort**p.alpha * ((1 - u) / p.Z_m) ** (p.alpha - 1)
    xi3 = p.A_a * p.Z_a ** (1 - p.phi)

    def gap(urban):
        price = p.rho * (xi1 * urban**p.alpha / (xi3 * (9 - urban) ** p.phi)) ** p.gamma
        return (1 - u) * xi2 * urban ** (p.alpha - 1) - p.phi * xi3 * price * (9 - urban) ** (
            p.phi - 1
        )

    urban = 9 * p.alpha / (p.alpha + p.rho * p.phi) if seed % 2 else root(gap, high=9 - 1e-12)
    market = equilibrium(p)
    assert (market.urban, market.unemployment) == approx((urban, u), rel=1e-8)
    assert market.urban_wage == approx(xi2 * urban ** (p.alpha - 1), rel=1e-8)


def test_a_minimum_wage_that_does_not_bind_gives_full_employment(cgemig, model):
    figures = model("harris-todaro", w_m=0.5)
    assert figures["unemployment"] == 0
    assert figures["urban_wage"] == approx(0.7 * 0.7**-0.3)
    assert "does not bind" in cgemig("model", "harris-todaro", "--set", "w_m=0.5").out


def test_a_subsidy_with_a_restriction_reaches_the_optimum_at_its_cost(model):
    subsidy = 1 - 0.7**0.7 / 0.8
    figures = model("harris-todaro", subsidy=subsidy, restriction="on")
    assert figures["welfare"] == approx((0.7**0.7 * 0.3**0.3) ** 0.5)
    assert figures["welfare_loss"] == approx(0, abs=1e-12)
    assert figures["subsidy_cost"] == approx((0.8 - 0.7**0.7) * 0.7)


def test_the_policy_table_has_a_row_for_the_cost_of_moving(model, tmp_path):
    figures = model("harris-todaro", cost=0.1)
    table = pd.read_csv(tmp_path / "reports/harris-todaro/tables/policies.csv", index_col=0)
    assert figures["wage_gap"] == approx(0.1)
    assert table.loc["neither", "urban_share"] == approx(figures["urban_share"])
    assert table.loc["as set, with no cost of moving", "urban_share"] == approx(0.7)


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_the_best_that_a_planner_can_do(seed):
    p = harris_todaro.Parameters(**drawn(seed)[0])

    def utility(urban):
        outputs = np.array([p.A_m * urban**p.alpha, p.A_a * (1 - urban) ** p.phi])
        return np.average(outputs ** (1 - p.gamma), weights=[1, p.rho]) ** (1 / (1 - p.gamma))

    best = minimize_scalar(lambda n: -utility(n), bounds=(1e-9, 1 - 1e-9), options={"xatol": 1e-10})
    assert outcome(p)["optimal_welfare"] == approx(-best.fun, rel=1e-9)


@pytest.mark.parametrize(
    "values",
    [{}, {"gamma": 0, "w_m": 1.3}, {"gamma": 3, "w_m": 1, "cost": 0.05}, {"urban_limit": 0.66}],
)
def test_migrants_per_job_is_the_response_to_a_small_subsidy(values):
    p = harris_todaro.Parameters(**values)
    before, after = equilibrium(p), equilibrium(p.changed(subsidy=1e-6))
    response = (after.urban - before.urban) / (after.jobs - before.jobs)
    assert outcome(p)["migrants_per_job"] == approx(response, abs=1e-4)


@pytest.mark.parametrize("start", [0.01, 0.5, 0.99])
@pytest.mark.parametrize("module", [harris_todaro, efficiency_wage])
def test_the_path_leads_to_the_equilibrium_at_the_stated_rate(module, start):
    p = module.Parameters(initial_urban_share=start)
    distance = (adjustment.path(p)["urban_share"] - equilibrium(p).urban_share).abs()
    assert distance[0] == approx(abs(start - equilibrium(p).urban_share))
    assert distance.is_monotonic_decreasing
    rate = adjustment.stability(p, equilibrium(p))["return_rate"]
    assert np.log(distance[99] / distance[100]) == approx(rate, rel=0.01)


def test_the_path_stops_at_a_limit():
    shares = adjustment.path(harris_todaro.Parameters(urban_limit=0.5))["urban_share"]
    assert (shares.max(), shares.iloc[-1]) == approx((0.5, 0.5))


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("harris-todaro", ["alpha=1.2", "phi=0"], ["alpha is", "phi is", "above 0 and below 1"]),
        ("harris-todaro", ["subsidy=1"], ["subsidy is", "at least 0 and below 1"]),
        ("harris-todaro", ["w_m=nan"], ["w_m is"]),
        ("harris-todaro", ["alpha=0.9999", "w_m=5"], ["too small", "alpha"]),
        ("efficiency-wage", ["eta=0.5", "b=0.5"], ["eta/b is 1", "above 0 and below 1"]),
        ("efficiency-wage", ["L=10", "N=100"], ["L and N"]),
    ],
)
def test_impossible_parameters_are_refused_by_name(cgemig, name, values, words):
    outcome = cgemig("model", name, *(f"--set={value}" for value in values))
    assert outcome.status == 2
    assert [word for word in words if word not in outcome.err] == []
