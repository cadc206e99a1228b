"""The options that every `model` and `abm` command shares."""

import json
import statistics

import pandas as pd
import pytest
from pytest import approx

from cgemig.cli import model
from cgemig.cli.abm import verbs as abm

SMALL = ("abm", "imitation", "--json", "--set", "L=20", "--set", "steps=20")
EVERY_MODEL = [("model", m.name) for m in model.MODELS] + [("abm", m.name) for m in abm.MODELS]


@pytest.mark.parametrize(("verb", "name"), EVERY_MODEL)
def test_help_has_an_example_and_the_parameters(cgemig, verb, name):
    shown = cgemig(verb, name, "--help").out
    assert f"Example: cgemig {verb} {name}" in shown and "Parameters" in shown
    assert ("runs=1" in shown) == (verb == "abm")


def test_varying_one_key_gives_figure_1_of_the_imitation_paper(cgemig, tmp_path):
    outcome = cgemig("model", "harris-todaro", "--vary", "w_m=0.8,1.3", "--json", "--out", "here")
    rows = json.loads(outcome.out)
    assert [row["w_m"] for row in rows] == [0.8, 1.3]
    assert [row["unemployment"] for row in rows] == approx([0.0846, 0.8186], abs=1e-4)
    table = pd.read_csv(tmp_path / "here/harris-todaro/tables/variations.csv")
    assert table["unemployment"].tolist() == approx([0.0846, 0.8186], abs=1e-4)


def test_two_keys_give_a_grid_and_one_may_be_a_word(cgemig):
    varied = ("--vary", "restriction=off,on", "--vary", "w_m=0.5,0.8")
    outcome = cgemig("model", "harris-todaro", *varied, "--json")
    shares = {(r["restriction"], r["w_m"]): r["urban_share"] for r in json.loads(outcome.out)}
    jobs = (0.7 / 0.8) ** (1 / 0.3)
    assert shares == approx(
        {("off", 0.5): 0.7, ("off", 0.8): 0.7, ("on", 0.5): 0.7, ("on", 0.8): jobs}
    )
    assert "At (restriction=off, w_m=0.5), (restriction=on, w_m=0.5): The minimum" in outcome.err


def test_runs_are_averaged_and_each_can_be_repeated_from_its_seed(cgemig, tmp_path):
    mean = json.loads(cgemig(*SMALL, "--set", "runs=3").out)
    seeds = pd.read_csv(tmp_path / "reports/imitation/tables/runs.csv")["seed"]
    alone = [json.loads(cgemig(*SMALL, f"--set=seed={seed}").out)["urban_share"] for seed in seeds]
    assert len(set(alone)) == 3
    assert mean["urban_share"] == approx(statistics.mean(alone))
    assert mean["urban_share_sd"] == approx(statistics.stdev(alone))


def test_the_count_of_cores_changes_nothing(cgemig):
    options = ("--set", "runs=3", "--vary", "a=0.1,0.2")
    one, two = (json.loads(cgemig(*SMALL, *options, "--cores", n).out) for n in (1, 2))
    assert one == two


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "alpah=0.5", "--set", "phi"], ['Did you mean "alpha"', "KEY=VALUE"]),
        (["--vary", "alpha=0.5,2"], ["--vary alpha=0.5,2", "below 1"]),
        (["--vary", "w_m=1,,2"], ["missing"]),
        (["--vary", "w_m=1,1.0"], ["twice"]),
        (["--vary", "w_m=1,2", "--set", "w_m=1"], ["both set and varied"]),
        (["--vary", "w_m=1,2", "--vary", "rho=1,2", "--vary", "N=1,2"], ["one or two"]),
        (["--vary", "alpha=0.5,0.9999", "--set", "w_m=5"], ["alpha=0.9999: at these"]),
        (["--set", "w_m=10%"], ["valid number"]),
        (["--set", "runs=2"], ['no parameter "runs"']),
        (["--data", "x.xlsx"], ["Use --sam"]),
        (["--sam", "absent.xlsx"], ["absent.xlsx"]),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(cgemig, tmp_path, options, words):
    outcome = cgemig("model", "harris-todaro", *options)
    assert outcome.status == 2
    assert [word for word in words if word not in outcome.err] == []
    assert not (tmp_path / "reports").exists()
