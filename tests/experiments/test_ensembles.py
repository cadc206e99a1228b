from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cgemig import load
from cgemig.parallel.workers import Workers
from cgemig.study import ensemble
from cgemig.study.runner import Runner
from cgemig.study.study import open_study

AGENTS = ("--set", "migration=ising", "--set", "runs=4")


def ensemble_of(name, cores=1, **settings):
    settings = {"migration": "ising", "runs": 4, **settings}
    study = open_study(name, {key: (value, None) for key, value in settings.items()})
    return Runner(workers=Workers(cores)).run(study)


def bits(results):
    runs = [run for pair in (*results.draws, (results.scenario,)) for run in pair]
    return [series.values.tobytes() for run in runs for series in run.series.values()]


def test_a_seed_gives_the_same_numbers_on_any_count_of_cores(scenario, walks):
    alone = bits(ensemble_of("boost"))
    assert walks.count("baseline (targets)") == 1 and walks.count("boost") == 4
    walks.clear()
    assert bits(ensemble_of("boost", cores=2)) == alone
    assert walks.count("boost") < 4, "the other process did some"
    assert bits(ensemble_of("boost", seed=1)) != alone


def test_results_csv_holds_the_mean_of_runs_csv(cgemig, scenario):
    assert cgemig("scenario", "boost", *AGENTS, "--cores", 1).status == 0
    keys = ["scenario", "year", "indicator", "region", "item"]
    mean, runs = (pd.read_csv(f"reports/boost/{name}.csv") for name in ("results", "runs"))
    mean, by_run = mean.set_index(keys).value, runs.groupby(keys).value
    assert sorted(set(runs.run)) == [1, 2, 3, 4]
    for indicator in ("gdp", "population", "migration", "equivalent_variation"):
        wanted = by_run.mean().xs(indicator, level="indicator")
        found = mean.xs(indicator, level="indicator")[wanted.index]
        assert found.tolist() == approx(wanted.tolist(), rel=1e-9, abs=1e-9)
    assert by_run.std()["boost", 2022, "population", "town", "all"] > 0
    assert mean["boost", 2022, "population", "all", "all"] == approx(5000, rel=1e-10)


def test_mean_welfare_times_mean_population_is_the_mean_total(scenario):
    results = ensemble_of("boost", agents=20)
    total = [
        run.series["welfare"].values * run.series["population"].values for run, _ in results.draws
    ]
    mean = results.scenario.series
    assert mean["welfare"].values * mean["population"].values == approx(
        np.mean(total, 0), rel=1e-13
    )
    plain = np.mean([run.series["welfare"].values for run, _ in results.draws], axis=0)
    assert mean["welfare"].values != approx(plain, rel=1e-10)


def test_a_scenario_like_its_baseline_differs_by_nothing_in_every_run(scenario):
    results = ensemble_of(scenario("same"))
    for ours, theirs in (*results.draws, (results.scenario, results.baseline)):
        for name, series in theirs.series.items():
            assert np.array_equal(ours.series[name].values, series.values), name


def test_a_baseline_alone_is_its_own_pair(scenario):
    results = ensemble_of("baseline", runs=2)
    assert results.scenario is results.baseline
    assert [ours is theirs for ours, theirs in results.draws] == [True, True]


@pytest.mark.parametrize("settings", [{}, {"migration": "ising", "last_year": 2020}])
def test_runs_that_would_be_alike_are_not_made(scenario, settings):
    report = load("boost").set(settings, runs=10_000).run()
    assert len(report.runs) == 1
    assert any("runs is 10000, but all would be alike" in line for line in report.warnings)


def test_a_stopped_ensemble_goes_on_where_it_was(cgemig, scenario, monkeypatch):
    solve, made = ensemble.solve_draw, []

    def stopped_once(packed_job, draw):
        made.append(draw)
        if made == [1, 2, 3]:
            raise KeyboardInterrupt
        return solve(packed_job, draw)

    monkeypatch.setattr(ensemble, "solve_draw", stopped_once)
    command = ("scenario", "boost", *AGENTS, "--cores", 1)
    assert cgemig(*command).status != 0 and not Path("reports/boost").exists()
    assert cgemig(*command).status == 0
    assert made == [1, 2, 3, 3]
    assert cgemig(*command, "--out", "whole").status == 0
    assert Path("reports/boost/runs.csv").read_text() == Path("whole/boost/runs.csv").read_text()
