import re
from pathlib import Path

import pytest
from pytest import approx

from cgemig.core.options import choices
from cgemig.experiments.assumptions import CHOICES, SETTINGS
from cgemig.settings import Settings

STATIC = ("--set", "last_year=2020", "--cores", 1)


def ces(labour_share, labour, elasticity):
    power = 1 - 1 / elasticity
    return (labour_share * labour**power + 1 - labour_share) ** (1 / power)


def test_a_named_shock_gives_the_closed_form(cgemig, scenario, table):
    assert cgemig("sweep", "boost", "--vary", "gain=-5,20%,x3", *STATIC).status == 0
    effects = table("boost_sweep", "sweep")["Real GDP, %"]
    assert effects.tolist() == approx([2 / 3 * gain for gain in (-5, 20, 30)], abs=1e-7)


def test_sentences_and_charts_have_the_year_and_the_measure(cgemig, scenario):
    said = cgemig("sweep", "boost", "--vary", "gain=-3,30", *STATIC).out
    assert "GDP in 2020, against the baseline: from -2.0% (at -3) to +20.0% (at 30)" in said
    page = Path("reports/boost_sweep/report.html").read_text("utf-8")
    assert "<figcaption>Real GDP in 2020, by productivity for mill (a change in per cent)<" in page
    assert "% from the baseline" in page
    said = cgemig("sweep", "baseline", "--vary", "growth=0,10", "--cores", 1).out
    assert "in 2022: from 300 (at 0) to 363 " in said and "(at 10)" in said
    assert "from the baseline" not in Path("reports/baseline_sweep/report.html").read_text("utf-8")


def test_a_factor_scales_each_elasticity_and_a_number_replaces_them(cgemig, scenario, table):
    scenario("hands", [("labour_supply", None, "percent", 50)])
    assert cgemig("sweep", "hands", "--vary", "elasticity.value_added=x3,3", *STATIC).status == 0
    farm_and_mill = [(3 * 0.5, 3 * 0.8), (3, 3)]  # the mill's is the default
    gdp = [100 * ces(0.6, 1.5, farm) + 200 * ces(0.5, 1.5, mill) for farm, mill in farm_and_mill]
    assert table("hands_sweep", "scenario").iloc[:, 0].tolist() == approx(gdp, rel=1e-9)


def test_each_point_of_a_grid_has_its_own_baseline(cgemig, scenario, table):
    varied = ("--vary", "growth=1,4", "--vary", "migration=none,ising", "--set", "runs=2")
    assert cgemig("sweep", "boost", *varied, "--cores", 1).status == 0
    gdp = table("boost_sweep", "baseline").iloc[:, 0]
    assert [gdp["1, none"], gdp["4, none"]] == approx([300 * 1.01**2, 300 * 1.04**2], rel=1e-8)
    moves = table("boost_sweep", "migration")
    assert (moves.loc["1, none"] == 0).all() and (moves.loc["1, ising"] > 0).all()
    assert table("boost_sweep", "spread")["Real GDP, %"].notna().tolist() == [False, True] * 2


def test_a_failure_is_shown_and_a_longer_list_runs_only_what_is_new(cgemig, scenario, table, walks):
    scenario("exodus", [("migration_rate", None, "set", 2, "rate")])
    outcome = cgemig("sweep", "exodus", "--vary", "rate=2,95", "--cores", 1)
    assert outcome.status == 0 and "1 of the 2 runs found no solution" in outcome.out
    assert table("exodus_sweep", "sweep")["Real GDP, %"].isna().tolist() == [False, True]
    assert "would leave" in table("exodus_sweep", "failures").reason["rate=95"]
    walks.clear()
    assert cgemig("sweep", "exodus", "--vary", "rate=2,3,95", "--cores", 1).status == 0
    assert walks.count("exodus") == 1
    assert cgemig("sweep", "exodus", "--vary", "rate=95,96", "--cores", 1).status == 3
    assert len(table("exodus_sweep", "sweep")) == 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "say what to vary"),
        (["--vary", "gian=1,2"], 'Did you mean "gain"'),
        (["--vary", "gian=x1,x2"], 'Did you mean "gain"'),
        (["--vary", "gain=1,-150", *STATIC], "must be above 0"),
        (["--vary", "gain=1,much"], "much"),
        (["--vary", "theta=0.1,x20"], "below 1"),
        (["--vary", "elasticity.income=x2"], "undoes any common factor"),
        (["--vary", "remittance_share=x2"], "other than 0"),
        (["--vary", "theta=0.1,0.2", "--set", "Theta=0.3"], "already set"),
        (["--vary", "data=twin,absent"], "absent"),
        (["--vary", "gain=1,2", "--cores", 2, "--cluster", "tcp://127.0.0.1:0"], "only one"),
    ],
)
def test_bad_input_is_refused_before_any_run(cgemig, scenario, walks, options, words):
    outcome = cgemig("sweep", "boost", *options)
    assert outcome.status == 2 and words in outcome.err
    assert not walks and not Path("reports").exists()


def test_people_read_words_where_scripts_get_what_was_typed(cgemig, scenario, table):
    varied = ("--vary", "omega=0.1,0.2", "--vary", "elasticity.value_added=x0.5,x2")
    scenario("hands", [("labour_supply", None, "percent", 50)])
    said = cgemig("sweep", "hands", *varied, "--set=new_capital=by_profits", *STATIC).out
    assert table("hands_sweep", "sweep").index[0] == "0.1, x0.5"
    page = Path("reports/hands_sweep/report.html").read_text("utf-8")
    text = page[page.index("<body") : page.index("Settings of this run")]
    charts = re.search(r'<script id="figures".*?</script>', page)[0]
    for shown in (said, text, charts):
        assert "0.5 times its value" in shown
        assert not re.search(r"omega|value_added|x0\.5|by_profits", shown)


def test_the_words_for_settings_are_for_settings_and_choices_that_exist():
    declared = Settings.declared()
    assert SETTINGS.keys() <= declared.keys()
    assert CHOICES.keys() <= {word for field in declared.values() for word in choices(field)}
