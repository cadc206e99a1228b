from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import cgemig as package
from cgemig import InputError, NoSolution, compare, load, load_data
from cgemig.study.kept.store import store_of_this_process


@pytest.fixture(autouse=True)
def new_notebook(scenario):
    store_of_this_process.cache_clear()


def test_a_shock_to_a_bare_economy_gives_the_closed_form():
    start = load_data("twin")
    report = start.shock("productivity", "percent", 10, where="mill").run()
    assert report.headlines["Real GDP, %"] == approx(20 / 3)
    assert report.indicator("gdp").loc[2020, "town"].sum() == approx(220)
    assert report.indicator("gdp", baseline=True).sum(axis=1).tolist() == approx([300])
    assert start.run().indicator("gdp").sum(axis=1).tolist() == approx([300]), "it is unchanged"
    cells = report.sam()
    receipts, payments = (cells.groupby(side).value.sum() for side in ("row", "column"))
    assert receipts.to_dict() == approx(payments.to_dict())


def test_a_target_is_met():
    wanted = load("baseline").target("gdp", "percent_from_baseline", 2, "productivity").run()
    assert wanted.indicator("gdp").loc[2022].sum() == approx(300 * 1.03**2 * 1.02)


def test_it_gives_what_the_command_writes(cgemig):
    assert cgemig("scenario", "boost", "--set", "gain=7", "--set", "theta=0.2").status == 0
    report = load("boost").set({"theta": 0.2}, gain=7).run()
    written = pd.read_csv("reports/boost/results.csv")
    assert report.frame.value.tolist() == approx(written.value.tolist(), rel=1e-9, abs=1e-12)
    assert set(report.tables) <= {file.stem for file in Path("reports/boost/tables").iterdir()}
    assert report.figures and all(figure.data for figure in report.figures.values())
    ours = report.write("mine") / "results.csv"
    assert ours.read_text() == Path("reports/boost/results.csv").read_text()


def test_a_second_run_solves_only_what_is_new(walks):
    first = load("boost").run()
    walks.clear()
    second = load("boost").set(gain=20).named("double").run()
    assert walks == ["double"]
    assert load("boost").run().frame.equals(first.frame) and walks == ["double"]
    assert any("double" in table for table in compare([first, second]).values())
    assert not Path("reports").exists()


def test_an_edited_workbook_or_a_new_link_is_noticed(scenario):
    loaded = load("boost").set(last_year=2020)
    scenario("boost", [("productivity", "mill", "percent", 30)])
    assert loaded.run().headlines["Real GDP, %"] == approx(20)
    scenario("farms", [("productivity", "farm", "percent", 30)])
    assert loaded.set(extends="farms").run().headlines["Real GDP, %"] == approx(30)


def test_a_block_is_built_again_for_each_run():
    """It may read a variable of the notebook, which may have changed."""
    calls = []
    own = load("boost").with_block(calls.append)
    own.run(), own.run()
    assert len(calls) == 2


def test_several_runs_with_a_block_of_the_notebooks_own():
    many = load("boost").set(migration="ising", runs=3).with_block(lambda model: None)
    report = many.run(cores=2)
    each = [run.indicator("population") for run in report.runs]
    assert len(each) == 3 and not each[0].equals(each[1])
    assert report.indicator("population").to_numpy() == approx(sum(each).to_numpy() / 3)
    assert report.frame.equals(many.run(cores=1).frame)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: s.set(thetta=0.1), 'Did you mean "theta"'),
        (lambda s: s.shock("productivty", "percent", 1), 'Did you mean "productivity"'),
        (lambda s: s.shock("productivity", "precent", 1), 'Did you mean "percent"'),
        (lambda s: s.shock("productivity", "percent", "a lot"), "must be a number"),
        (lambda s: s.shock("productivity", "percent", 1, ["mill"]), "where must be text"),
        (lambda s: s.shock("productivity", "percent", 1, start="2021"), "whole years"),
        (lambda s: s.target("gdp", "level", float("nan"), "productivity"), "must be a number"),
        (lambda s: s.target("gdp", "", 1, "productivity"), "no measure"),
        (lambda s: s.run(cores=0), "from 1 up"),
        (lambda s: s.run().indicator("gpd"), 'Did you mean "gdp"'),
        (lambda s: s.run().sam(1999), "outside the years"),
    ],
)
def test_a_mistake_is_explained(change, words):
    with pytest.raises(InputError, match=words):
        change(load("boost")).run()


def test_no_solution_is_its_own_error():
    with pytest.raises(NoSolution, match="would leave"):
        load("boost").shock("migration_rate", "set", 95).run()


def test_every_public_name_exists():
    assert [name for name in package.__all__ if not hasattr(package, name)] == []
