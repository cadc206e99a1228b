"""The agents inside the CGE: time, noise, and the study's scenarios under each rule."""

import statistics
import time
from dataclasses import replace

import numpy as np

from cgemig.agents.layer.migration import agent_rule
from cgemig.agents.layer.rules import base_prospects
from cgemig.core.errors import Place
from cgemig.experiments.runner import Runner
from cgemig.study.study import open_study

RULES = ("imitation", "ising", "informal", "n_sector")
SCENARIO = "A1_invest"
OTHERS = ("baseline", "A1_urban", "A2_urban", "B1_urban", "A2_invest", "B1_invest", "B4_invest")
RUNS = 10
REPEATS = 5
MOST_NOISE = 0.1  # of the effect
MOST_LOST = 1e-10  # of the people, or of the workers


def study(name, **settings):
    return open_study(name, {key: (value, Place(key)) for key, value in settings.items()})


def cpu_seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def seconds():
    """CPU seconds for one path: the CGE's under the equation, and what each rule's agents add."""
    job = Runner().prepare(study(SCENARIO, migration="equation"))
    scenario, settings = job.study.scenario, job.study.settings
    job.plan(scenario)  # so that the search for targets, and the baseline, are not timed
    found = {"cge": cpu_seconds(lambda: job.trajectory(scenario, "equation", 0))}
    routes = job.calibrated.model.routes
    pulled = replace(base_prospects(routes), pull=np.full(routes.rate.size, 10.0))

    def decide(name):
        """The agents do the same work whatever the wages are."""
        rule = agent_rule(name, routes, settings)
        for step in range(job.timetable.length):
            rule.rates(replace(pulled, step=step))

    for name in RULES:
        times = [cpu_seconds(lambda name=name: decide(name)) for _ in range(REPEATS)]
        found[name] = statistics.median(times)
    return found


def totals(run, indicator):
    return run.series[indicator].values.sum(axis=1)


def lost(pairs):
    """The largest relative gap to the baseline's national people or workers, in any year."""
    return max(
        float(abs(totals(ours, name) / totals(theirs, name) - 1).max())
        for ours, theirs in pairs
        for name in ("population", "workers")
    )


def under(rule, runner):
    """A scenario that cannot run raises an error."""
    draws = runner.run(study(SCENARIO, migration=rule, runs=RUNS)).draws
    effects = [100 * (totals(a, "gdp")[-1] / totals(b, "gdp")[-1] - 1) for a, b in draws]
    others = [runner.run(study(name, migration=rule)) for name in OTHERS]
    return {
        "gdp_effect_per_cent": statistics.mean(effects),
        "gdp_effect_sd": statistics.stdev(effects),
        "scenarios_run": 1 + len(others),
        "largest_share_lost": lost([*draws, *((r.scenario, r.baseline) for r in others)]),
    }


def figures():
    """By rule. `met` says whether the rule meets every target."""
    timed, runner, found = seconds(), Runner(), {}
    for rule in RULES:
        own = {"agents_seconds": timed[rule], "cge_seconds": timed["cge"], **under(rule, runner)}
        found[rule] = own | {
            "met": bool(
                own["agents_seconds"] <= own["cge_seconds"]
                and own["gdp_effect_sd"] < MOST_NOISE * abs(own["gdp_effect_per_cent"])
                and own["largest_share_lost"] < MOST_LOST
            )
        }
    return found
