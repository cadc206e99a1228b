"""The summary's sentences on movers, poverty and financing."""

import html
import re

import numpy as np
import pytest
from pytest import approx

from cgemig import load
from cgemig.analysis.movers import Incomes
from cgemig.analysis.series import Paths
from cgemig.core.scenario import Shock, Target
from cgemig.workbooks.scenario.writer import write_scenario

ELSEWHERE = "Those who end up elsewhere"


def page(folder):
    return html.unescape((folder / "report.html").read_text("utf-8"))


@pytest.fixture
def said(tmp_path):
    return lambda report: page(report.write(tmp_path))


@pytest.fixture(scope="module")
def baseline(reports):
    return load(reports["pull"].folder.parents[1] / "scenarios/baseline.xlsx")


def test_movers_pay_is_that_of_results_csv(reports):
    """The scenario draws workers to the city, from the town and the farms."""
    pull = reports["pull"]
    table = pull.table("movers")

    def pay(region, skill, run):
        wage, jobs, workers = (
            pull.path(name, region, skill, run)[-1] for name in ("wage", "employment", "workers")
        )
        return wage * jobs / workers

    for skill in ("low", "high"):
        row, others = table.loc[f"{ELSEWHERE}: {skill}"], ("town", "farms")
        lost = [
            pull.path("workers", r, skill, "baseline")[-1] - pull.path("workers", r, skill)[-1]
            for r in others
        ]
        left = np.average([pay(r, skill, "baseline") for r in others], weights=lost)
        assert 1000 * row.iloc[0] == approx(sum(lost), rel=1e-6)
        assert list(row.iloc[1:3]) == approx([left, pay("city", skill, "pull")], rel=1e-6)
    real = table.loc[ELSEWHERE, "Real income, % change"]
    assert pull.table("stayers_and_movers").loc[ELSEWHERE, "Change, %"] == approx(real)
    assert f"Those moved, or kept from moving: {real:+.1f}%" in page(pull.folder)


def test_what_outweighs_movers_pay_is_named():
    pay, transfers = (Paths(np.array([a]), np.array([b])) for a, b in ((100, 101), (50, 40)))
    income = Paths(np.array([150]), np.array([141]))
    assert Incomes(1, 150, pay, transfers, income, income).outweighing == ["transfers"]


def test_a_drought_that_is_over_shows_in_poverty(baseline, said):
    report = baseline.shock("productivity", "percent", -20, "crops", start=2022, end=2022).run()
    rise = report.tables["poverty_by_year"]["Difference, points"]
    assert list(rise[:2]) == [0, 0] and rise["2022"] > 3 * abs(rise["2024"])
    last = report.tables["poverty"].loc["Poverty headcount, %", "Difference"]
    assert rise["2024"] == approx(last)
    assert f"{rise['2022']:+.1f} points" in said(report).partition("The whole economy in 2022")[2]


def test_borrowing_and_what_it_crowds_out_are_said(reports):
    works = reports["works"]
    for label in ("Budget balance", "Private investment"):
        name = label.lower().replace(" ", "_")
        change = (works.path(name) - works.path(name, run="baseline")).sum()
        assert works.table("financing").loc[label, "Difference"] == approx(change) and change < -5
    assert re.search(
        r"it borrows R [\d.]+ million more.*The borrowing crowds out private inv",
        page(works.folder),
    )


def test_a_better_balance_is_not_said_to_explain_less_investment(baseline, said):
    taxed = baseline.shock("direct_tax", "percent", 10).shock("foreign_savings", "add", -20)
    report = taxed.run()
    change = report.tables["financing"]["Difference"]
    assert change["Budget balance"] > 0 > change["Private investment"]
    assert re.search(r"but other effects undo that: it is R [\d.]+ million lower", said(report))


def test_an_inherited_target_that_is_upset_is_missed_in_its_own_unit(cgemig, study, written):
    held = Target(
        outcome="budget_balance",
        measure="difference_from_baseline",
        value=0,
        instrument="direct_tax",
        start=2021,
    )
    grant = Shock(parameter="transfers", change="add", value=10, start=2021)
    write_scenario(study / "scenarios/held.xlsx", {"extends": "baseline"}, [grant], [held])
    write_scenario(study / "scenarios/more.xlsx", {"extends": "held"}, [grant])
    said, more = cgemig("scenario", "more").out, written(study / "reports/more")
    gap = np.abs(more.path("budget_balance") - more.path("budget_balance", run="baseline")).max()
    assert "That target is solved in held" in said and "is pursued through" in page(more.folder)
    assert f"this run misses it by up to R {gap:.1f} million." in said


def test_a_fiscal_rule_is_named_and_its_tax_falls_on_movers_too(baseline, said):
    ruled = baseline.set({"debt.base": 0.5, "debt.response": 0.5}).shock("transfers", "add", 10)
    report = ruled.run()
    points = report.indicator("fiscal_rule_points").iloc[-1, 0]
    paid = report.tables["movers"].loc["Those who move anyway", "Direct tax, points"]
    assert points > 0.1 and paid == approx(points)
    assert "The fiscal rule taxes income" in said(report)


def test_the_budgets_part_in_gdp_is_what_holding_the_budget_takes_away(baseline, said):
    """Higher productivity raises revenue. Handed back as less tax, little of it is invested."""
    boom = baseline.shock("productivity", "percent", 10)
    kept = boom.run()
    returned = boom.target("budget_balance", "difference_from_baseline", 0, "direct_tax").run()
    claimed = re.search(r"About \+([\d.]+) points of the effect on GDP come through", said(kept))
    gap = kept.headlines["Real GDP, %"] - returned.headlines["Real GDP, %"]
    assert float(claimed[1]) == approx(gap, rel=0.35)
    assert re.search("met through direct tax.* its balance is the baseline's", said(returned))
