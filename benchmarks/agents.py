"""The agents inside the CGE: time, noise, drift, and how long a passing pull lasts."""

import statistics
from dataclasses import replace

import numpy as np

from benchmarks.measure import timed
from cgemig.agents.layer.migration import RULES, agent_rule, base_year
from cgemig.analysis.series import Paths, total
from cgemig.core.errors import Place
from cgemig.model.migration_rule import Prospects
from cgemig.study.runner import Runner
from cgemig.study.study import open_study
from cgemig.study.years.coupling import Coupling

SCENARIO = "A1_invest"
RUNS = 10
REPEATS = 3
ONE_FOR_EACH_WORKER = 20_000_000


def study(name, **settings):
    return open_study(name, {key: (value, Place(key)) for key, value in settings.items()})


def agents_seconds(job, rule, repeats=1):
    """The agents settle once, and then meet the wages and pulls of a baseline and a scenario.

    Half of that is their time a path.
    """
    top, coupling = job.study.scenario, Coupling(job.calibrated)
    paths = [
        job.paths.trajectory(scenario, "equation", 0).years for scenario in (top.baseline, top)
    ]
    seen = [[coupling.prospects(*year) for year in enumerate(years)] for years in paths]

    def pair():
        base_year.cache_clear()
        for years in seen:
            agents = agent_rule(rule, coupling.routes, job.study.settings)
            for year in years:
                agents.decide(year)

    return timed(pair, repeats)[1]["cpu"] / 2


def one_for_each_worker(rule):
    return agents_seconds(Runner().prepare(study(SCENARIO, agents=ONE_FOR_EACH_WORKER)), rule)


def base_flows(job, rule):
    """At base wages, each five years' net flows stand in this ratio to the data's."""
    routes = job.calibrated.routes
    agents, workers, flows = agent_rule(rule, routes, job.study.settings), routes.workers, []
    for step in range(20):
        net = agents.decide(replace(Prospects.in_base_year(routes, step), workers=workers)).net
        flows.append((net.sum(), routes.rate @ workers[routes.origin]))
        workers = workers + routes.into(net) - routes.out_of(net)
    ours, observed = np.reshape(flows, (4, 5, 2)).sum(axis=1).T
    return (ours / observed).tolist()


def lost(pairs):
    """This is the largest relative gap to the baseline's national people or workers."""
    return max(
        float(abs(total(ours.series[name]) / total(theirs.series[name]) - 1).max())
        for ours, theirs in pairs
        for name in ("population", "workers")
    )


def figures():
    runner, found = Runner(), {}
    job = runner.prepare(study(SCENARIO))
    scenario = job.study.scenario
    plan = job.paths.plan(scenario)  # so that the search for targets is not timed
    _, cge = timed(lambda: job.paths.simulation(scenario, plan, "equation").run(), REPEATS)
    for rule in RULES:
        draws = runner.run(study(SCENARIO, migration=rule, runs=RUNS)).draws
        gdp = np.array([[total(run.series["gdp"])[-1] for run in pair] for pair in draws])
        effects = (100 * (gdp[:, 0] / gdp[:, 1] - 1)).tolist()
        found[rule] = {
            "agents_seconds": agents_seconds(job, rule, REPEATS),
            "cge_seconds": cge["cpu"],
            "gdp_effect": statistics.mean(effects),
            "gdp_effect_sd": statistics.stdev(effects),
            "lost": lost(draws),
            "base_flows": base_flows(job, rule),
        }
    return found


def lasting():
    """This share of the effect on rural workers, when the pull ends, is left in the last year."""
    runner, left = Runner(), []
    for j in (0, 0.4):
        results = runner.run(study("relocation_subsidy", **{"ising.j": j}))
        effect = Paths.of(results, "workers", "B4").difference
        left.append(effect[-1] / effect[results.scenario.years.index(2021)])
    return left
