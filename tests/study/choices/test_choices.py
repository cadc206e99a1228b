"""Choices, limits and returns, against plain shocks and finite differences."""

import json
import signal

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cgemig import InputError, NoSolution, load
from cgemig.study.choices.trials import Trials
from tests.small import BASE_YEAR as Y
from tests.small import national, write_scenario
from tests.study.choices.grids import optimum_of

LAST_YEAR = Y + 3
CHOICES = ("instrument", "where", "by", "from", "to", "low", "high", "total", "name")
LIMITS = ("outcome", "where", "measure", "low", "high", "from", "to", "name")
SPLIT = ("public_investment", None, "region", Y + 1, Y + 2, 0, None, 6, "budget")
VAT = ("budget_balance", None, "difference_from_baseline", 0, Y + 1, None, "consumption_tax")


def workbook(study, name, choices=(SPLIT,), limits=(), targets=(VAT,), **settings):
    path = write_scenario(
        study, name, targets=targets, **{"objective.starts": 1, "last_year": LAST_YEAR, **settings}
    )
    book = openpyxl.load_workbook(path)
    for title, rows in (("Choices", [CHOICES, *choices]), ("Limits", [LIMITS, *limits])):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def net_benefit(scenario, row="Net benefit"):
    return scenario.run().tables["appraisal"].loc[row, "At 5%"]


def with_vat(scenario):
    return scenario.target(VAT[0], VAT[2], 0, VAT[-1], start=Y + 1)


@pytest.fixture(scope="module")
def quick(small):
    return small.set({"objective.starts": 1, "last_year": LAST_YEAR})


def test_the_command_writes_the_choice_and_a_workbook_that_replays_it(cgemig, study):
    workbook(study, "best", **{"objective.starts": 3})
    ran = cgemig("scenario", "best", "--set", "budget=8")
    assert ran.status == 0, ran.err
    folder = study / "reports" / "best"
    page = (folder / "report.html").read_text("utf-8")
    assert "The optimum is local" in ran.out and "The choice rests on omega" in page
    assert f"Nothing after {LAST_YEAR} is counted but the capital then left" in page
    chosen = pd.read_csv(folder / "tables" / "choices.csv")
    assert list(chosen) == ["instrument", "region", "item", "year", "value", "marginal"]
    assert chosen[["item", "year"]].eq("all").all(axis=None)
    assert chosen.value.sum() == pytest.approx(8)
    assert len(pd.read_csv(folder / "tables" / "starts.csv")) == 3
    objective = json.loads((folder / "run.json").read_text())["optimum"]["value"]
    assert net_benefit(load(folder / "best_solution.xlsx")) == pytest.approx(objective, rel=1e-8)

    usual = pd.read_csv(folder / "tables" / "best_split.csv").iloc[-1]["An equal split"]
    equal = with_vat(load("baseline").set(last_year=LAST_YEAR))
    for region in chosen.region:
        equal = equal.shock("public_investment", "add", 4, region, Y + 1, Y + 2)
    assert net_benefit(equal) == pytest.approx(usual, rel=1e-8) and usual < objective


def test_a_scenario_inherits_the_solved_path_whatever_its_own_objective(study):
    parent = load(workbook(study, "best")).run()
    more = [("productivity", "land", "percent", 20)]
    settings = {"extends": "best", "objective": "gdp", "objective.where": "land"}
    child = load(write_scenario(study, "child", more, **settings)).run()
    pd.testing.assert_frame_equal(*(r.indicator("public_investment") for r in (parent, child)))


def test_agents_evaluate_what_was_chosen_under_the_equation(study):
    best = load(workbook(study, "best"))
    plain, agents = best.run(), best.set(migration="ising", runs=2).run(cores=1)
    pd.testing.assert_frame_equal(plain.tables["choices"], agents.tables["choices"])
    assert "5th percentile of runs" in agents.tables["appraisal"]


def test_a_limit_binds_and_shows_what_easing_it_gains(quick):
    asked = with_vat(quick).choose("public_investment", "region", start=Y + 1, low=0, total=6)
    free = asked.run()
    loser = free.tables["choices"].set_index("region").value.idxmin()
    row = {"outcome": "gdp", "measure": "percent_from_baseline", "where": loser, "start": LAST_YEAR}
    gdp = [free.indicator("gdp", side).loc[LAST_YEAR, loser].sum() for side in (False, True)]
    floor = 100 * (gdp[0] / gdp[1] - 1) + 0.2
    tight, eased = (asked.limit(**row, low=floor + step).run() for step in (0, -0.002))
    assert tight.indicator("gdp").loc[LAST_YEAR, loser].sum() == pytest.approx(
        gdp[1] * (1 + floor / 100), rel=1e-7
    )
    limit = tight.tables["limits"].iloc[-1]
    values = [r.tables["appraisal"].loc["Net benefit", "At 5%"] for r in (tight, eased)]
    assert limit["Binds"] == "yes"
    split = tight.tables["best_split"].iloc[:2]
    assert split["Net of limits"].iloc[0] == pytest.approx(split["Net of limits"].iloc[1], rel=1e-3)
    assert split["Marginal value"].iloc[0] != pytest.approx(
        split["Marginal value"].iloc[1], rel=0.01
    )
    assert limit.index[-1].startswith("Gain from easing")
    assert limit.iloc[-1] == pytest.approx((values[1] - values[0]) / 0.002, rel=0.02)


@pytest.mark.parametrize(
    ("parameter", "where", "cell", "step"),
    [
        ("public_investment", "land", ("land", "all"), 1e-3),
        ("import_tariff", "cfood", ("all", "cfood"), 1e-2),
        ("public_capital", "town", ("town", "all"), 1e-2),
    ],
)
def test_returns_are_finite_differences_with_every_kind_of_target_met(
    quick, parameter, where, cell, step
):
    policy = with_vat(quick.set(inequality_aversion=1.5)).shock("public_investment", "add", 1)
    pull = {"instrument_where": "destination=town", "start": LAST_YEAR, "end": LAST_YEAR}
    policy = policy.target("gdp", "percent_from_baseline", 1, "migration_rate", "town", **pull)
    returns = policy.run(returns=parameter).tables["returns"].set_index(["region", "item", "year"])
    up, down = (
        net_benefit(policy.shock(parameter, "add", size, where, Y + 1, Y + 1))
        for size in (10 * step, -10 * step)
    )
    assert returns.marginal[(*cell, Y + 1)] == pytest.approx((up - down) / (20 * step), rel=1e-5)


def test_a_baselines_returns_are_those_of_a_scenario_that_extends_it(cgemig, study):
    aim = ("--set", "objective=welfare", "--set", f"objective.year={Y + 4}")
    assert cgemig("scenario", "baseline", "--returns", "labour_growth", *aim).status == 0
    returns = pd.read_csv(study / "reports/baseline/tables/returns.csv").set_index(["item", "year"])
    up, down = (
        load("baseline").shock("labour_growth", "add", size, "low-land", Y + 1, Y + 1).run()
        for size in (0.01, -0.01)
    )
    up, down = (report.tables["summary"].iloc[1][f"Scenario {Y + 4}"] for report in (up, down))
    assert returns.marginal["low-land", Y + 1] == pytest.approx((up - down) / 0.02, rel=1e-5)
    assert cgemig("scenario", "baseline", "--returns", "investment").status == 2


def test_the_appraisal_has_the_reports_own_gains_and_counts_borrowing_as_owed(small):
    policy = small.shock("transfers", "add", 2, "poor").shock("foreign_savings", "add", 1)
    report = policy.run()
    parts, gains = report.tables["appraisal"]["At 5%"], report.tables["welfare_in_money"].iloc[:, 0]
    assert parts["Households' gain"] == pytest.approx(gains["All households"])
    for row in gains.index.drop(["All households", "The nation"]):
        assert parts[row] == pytest.approx(gains[row]), row
    factors = 1.05 ** -np.arange(1.0, 5)
    assert parts["Present cost"] == pytest.approx(2 * factors.sum())
    rate = report.indicator("exchange_rate", baseline=True).to_numpy()[1:, 0]
    assert parts["Less foreign debt at the end"] == pytest.approx(-factors @ rate)

    weighted = policy.set(inequality_aversion=2).run().tables["appraisal"]["At 5%"]
    spending, people = (report.indicator(name, True) for name in ("spending", "population"))
    weights = (people / spending).mul(spending.sum(axis=1) / people.sum(axis=1), axis=0) ** 2
    yearly = (weights * report.indicator("equivalent_variation")).sum(axis=1)
    assert weighted["Households' gain"] == pytest.approx(yearly[1:] @ factors)
    assert weighted["Net benefit with no weights"] == pytest.approx(parts["Net benefit"])
    assert "appraisal" not in small.shock("import_tariff", "percent", -10).run().tables


def test_a_search_that_ends_beside_no_equilibrium_says_so(quick, tmp_path):
    """Beyond some size, borrowed investment leaves none that is private."""
    aim = quick.set(objective="public_investment", last_year=Y)
    report = aim.choose("public_investment", low=0, high=1000).run()
    assert any("private investment would be negative" in warning for warning in report.warnings)
    assert 0 < national(report, "private_investment")[Y] < national(report, "public_investment")[Y]
    assert not any(start["agrees"] for start in optimum_of(report, tmp_path)["starts"])
    with pytest.raises(NoSolution, match="unbounded"):
        aim.choose("public_investment", low=0).run()


def test_ctrl_c_keeps_the_best_point_and_the_next_run_searches_again(cgemig, study, monkeypatch):
    workbook(study, "best")
    point, presses = Trials.point, [signal.SIGINT]

    def interrupted(trials, values):
        if trials.paths == 3 and presses:
            signal.raise_signal(presses.pop())
        return point(trials, values)

    def run():
        ran = cgemig("scenario", "best")
        assert ran.status == 0, ran.err
        return ran.out, pd.read_csv(study / "reports/best/tables/best_split.csv").iloc[-1]

    with monkeypatch.context() as patch:
        patch.setattr(Trials, "point", interrupted)
        said, early = run()
    assert "stopped with Ctrl-C" in said and early["Chosen"] > early["Today's split"]
    assert json.loads((study / "reports/best/run.json").read_text())["optimum"]["paths"] <= 5
    said, _ = run()
    assert "Ctrl-C" not in said and "The optimum is local" in said


def test_a_sweep_gives_the_frontier_and_a_decomposition_counts_the_choice(cgemig, study):
    limit = ("gdp", "land", "percent_from_baseline", 0, None, LAST_YEAR, None, "floor")
    workbook(study, "best", limits=[limit])
    ran = cgemig("sweep", "best", "--vary", "floor=-5,0.2", "--cores", 1)
    assert ran.status == 0, ran.err
    gains = pd.read_csv(study / "reports/best_sweep/tables/sweep.csv").filter(like="Net benefit")
    assert gains.iloc[0, 0] > gains.iloc[1, 0]
    assert cgemig("scenario", "best", "--decompose", "--cores", 1).status == 0
    parts = pd.read_csv(study / "reports/best/tables/contributions.csv")
    assert parts.iloc[:, 0].str.contains("public_investment: an addition for each region").any()


@pytest.mark.parametrize(
    ("choice", "limit", "status", "words"),
    [
        ((*SPLIT[:5], 4, None, 6), None, 3, "Choices, cell H2: this choice cannot be met"),
        (
            SPLIT,
            ("gdp", None, "percent_from_baseline", 30),
            3,
            "Limits, cell D2: this limit cannot",
        ),
        (("productivity", "town", None, Y + 1), None, 3, "cell A2: this choice is unbounded"),
        (("numeraire",), None, 3, "Choices, cell A2: this choice has no effect on the objective"),
        ((*SPLIT[:2], "regoin"), None, 2, 'cell C2: there is no way to split called "regoin"'),
        ((*SPLIT[:2], "sector"), None, 2, "cell C2: public_investment cannot be split by sector"),
        ((*SPLIT[:5], 2, 1), None, 2, "cell G2: 1 is below low"),
        ((*SPLIT[:7], "5%"), None, 2, "is no rate"),
        (("government_savings",), None, 2, "cell A2: government_savings is solved for"),
        (SPLIT, ("gdp", None, "level"), 2, "cell D2: this row has neither low nor high"),
        (SPLIT, ("gdp", None, "average_growth", 1), 2, "cell C2: a limit's measure"),
        (SPLIT, ("poverty_gap", None, "level", 1), 2, "cell A2: poverty_gap needs the spread"),
        (None, ("gdp", None, "level", 1), 2, "cell A2: a limit constrains the choices"),
    ],
)
def test_what_cannot_be_done_names_its_row(cgemig, study, choice, limit, status, words):
    rows = ([row] if row else [] for row in (choice, limit))
    workbook(study, "bad", *rows, targets=(), last_year=Y + 2)
    ran = cgemig("scenario", "bad")
    assert (ran.status, words in ran.err) == (status, True), ran.err
    assert not (study / "reports" / "bad").exists()


def test_python_refuses_the_same(quick):
    with pytest.raises(InputError, match="give low, or high"):
        quick.limit("gdp", "level")
    with pytest.raises(InputError, match="same cells"):
        quick.choose("transfers", "region").choose("transfers", "household").run()
    with pytest.raises(NoSolution, match="add up to at most 2"):
        quick.choose("public_investment", "region", high=1, total=3).run()


def test_spending_that_only_follows_gdp_is_no_cost_and_the_present_year_is_not_discounted(quick):
    rising = quick.set({"government_growth": "with_gdp", "debt.base": 0.5}, present_year=Y + 2)
    report = rising.shock("government_consumption", "percent", 10, start=Y + 2, end=Y + 2).run()
    bought = national(report, "government_consumption")[Y + 2]
    price = report.indicator("government_spending", True).loc[Y + 2, ("all", "consumption")]
    price /= national(report, "government_consumption", True)[Y + 2]
    cost = report.tables["appraisal"].loc["Present cost", "At 5%"]
    assert cost == pytest.approx(price * bought / 11, rel=1e-8)
