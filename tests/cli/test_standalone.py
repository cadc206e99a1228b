"""The options that every `model` and `abm` command shares."""

import json
import re
import statistics

import openpyxl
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
    (slack,) = (note for note in outcome.err.splitlines() if "does not bind" in note)
    assert re.findall(r"minimum wage = ([\d.]+)", slack) == ["0.5", "0.5"]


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


SHORT = {
    "imitation": ["L=10", "steps=5", "runs=2"],
    "ising": ["L=10", "steps=5"],
    "informal": ["N_T=100", "steps=5"],
    "n-sector": ["steps=12", "strategy=mixed"],
    "firms": ["A=100", "steps=20"],
}


@pytest.mark.parametrize(("verb", "name"), EVERY_MODEL)
def test_people_get_words_and_scripts_keep_the_code_names(cgemig, tmp_path, verb, name):
    printed = cgemig(verb, name, *(f"--set={each}" for each in SHORT.get(name, []))).out
    folder = tmp_path / "reports" / name
    record = json.loads((folder / "run.json").read_text())
    assert pd.read_csv(folder / "tables/figures.csv")["Figure"].tolist() == list(record["figures"])
    page = (folder / "report.html").read_text("utf-8")
    body = page[page.index("<body") : page.index("<script id=plotly>")]
    report, settings = body.split("Settings of this run", 1)
    headings = re.findall(r"<th [^>]*>([^<]+)</th>|<th>([^<]+)</th>", report)
    assert len(headings) > 20
    assert [text for text in map("".join, headings) if text[0].islower() or "_" in text] == []
    charts = re.findall(r'<script id="(?:figures|run)".*?</script>', page[page.rindex("<footer") :])
    shown = re.findall(r'"(?:name|text|caption)": ?"([^"]*)"', "".join(charts))
    assert shown and [text for text in shown if "_" in text] == []
    assert not re.findall(r"\w+_\w+|kappa|theta|delta|\beta\b", printed.split("Written to")[0])
    assert re.findall(r">([^<]+)</td>\s*</tr>", settings) == list(record["settings"])
    assert not re.findall(r"<th [^>]*>[^<]*(?:_|kappa|theta)", settings)


def test_figures_have_units_words_and_no_rounding_noise(cgemig):
    printed = " ".join(cgemig("model", "harris-todaro").out.split())
    assert "Urban unemployment 8.46 % of urban workers" in printed
    assert "less rural wage 0.00 urban goods" in printed and "is stable yes" in printed
    assert "No subsidy and no limit on the town 70.00 8.46" in printed


def test_cases_are_summed_up_by_their_range(cgemig):
    printed = cgemig("model", "harris-todaro", "--vary", "w_m=1.3,0.5").out
    assert "by urban minimum wage" in printed and "w_m" not in printed
    assert "Urban share: 70.0% of all workers in every run." in printed
    assert "from 0.00% (at 0.5) to 81.9% of urban workers (at 1.3)" in printed


def test_many_runs_are_summed_up_apart_from_the_first(cgemig, tmp_path):
    printed = cgemig("abm", "imitation", "--set=L=10", "--set=steps=40", "--set=runs=6").out
    shares = pd.read_csv(tmp_path / "reports/imitation/tables/runs.csv")["urban_share"]
    assert f"{shares.mean():.1%} of all workers on average over 6 runs" in printed
    assert f"from {shares.min():.1%} to {shares.max():.1%} in single runs" in printed
    assert f"as follows. On average over steps 29 to 40, {shares[0]:.1%} of workers" in printed
    alone = [
        cgemig("abm", "imitation", "--set=L=10", "--set=steps=40", f"--set=seed={seed}").out
        for seed in pd.read_csv(tmp_path / "reports/imitation/tables/runs.csv")["seed"]
    ]
    unsettled = sum("has not settled" in text for text in alone)
    assert f"In {unsettled} of the 6 runs: The urban share has not settled" in printed


def test_a_band_that_rounds_to_one_number_is_not_shown(cgemig, tmp_path):
    """Under efficiency wages unemployment is eta/b in every run, while the urban share varies."""
    printed = cgemig("abm", "ising", "--set=L=10", "--set=steps=40", "--set=runs=3").out
    assert "10.0% of urban workers in each of the 3 runs" in printed
    folder = tmp_path / "reports/ising"
    sheet = openpyxl.load_workbook(folder / "ising_report.xlsx")["Spread"]
    rows = {name: cells for name, *cells in sheet.iter_rows(values_only=True)}
    assert rows["Urban unemployment"][0] == approx(10) and not any(rows["Urban unemployment"][1:4])
    assert rows["Urban share"][1] < rows["Urban share"][2]
    spread = pd.read_csv(folder / "tables/spread.csv", index_col="figure")
    assert spread.loc["unemployment", ["5%", "95%"]].tolist() == approx([0.1, 0.1])
