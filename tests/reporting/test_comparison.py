import io
import json
import re
from contextlib import chdir, redirect_stdout
from urllib.parse import unquote

import numpy as np
import openpyxl
import pytest

from cgemig.analysis.ranking import Verdict
from cgemig.cli import app
from cgemig.core.scenario import Shock
from cgemig.reporting.contents.verdicts import in_a_cell
from cgemig.reporting.contents.who import BY_REGION
from cgemig.workbooks.scenario.writer import write_scenario

ODD = "é #1 50%20"  # a name that a link must quote


def productivity(factor, **when):
    return Shock(
        parameter="productivity", change="multiply", value=factor, **{"start": 2021} | when
    )


@pytest.fixture(scope="module")
def compared(tmp_path_factory, builders, written):
    """Three scenarios end in 2022, two in 2021, and one has a baseline of its own."""
    folder = builders[1](tmp_path_factory.mktemp("study"), last_year=2022)
    grant = Shock(parameter="transfers", where="poor", change="add", value=20, start=2021)
    works = Shock(parameter="public_investment", where="farms", change="add", value=5, start=2021)
    scenarios = {
        "grant": ({}, grant),
        ODD: ({}, productivity(1.02)),
        "boom": ({}, productivity(1.1, end=2021)),
        "slump": ({"last_year": 2021}, productivity(0.99)),
        "crash": ({"last_year": 2021}, productivity(0.9)),
        "apart": ({"migration_elasticity": 0.1}, works),
    }
    for name, (settings, shock) in scenarios.items():
        write_scenario(
            folder / f"scenarios/{name}.xlsx", {"extends": "baseline"} | settings, [shock]
        )
    with chdir(folder), redirect_stdout(io.StringIO()) as said:
        app(["scenario", *scenarios, "--cores", "1"], standalone_mode=False)
    reports = {name: written(folder / "reports" / name) for name in scenarios}
    reports["comparison"] = written(*(folder / "reports").glob("comparison_*"))
    return reports, said.getvalue()


def test_each_group_has_the_scenario_that_does_most_for_it(compared):
    reports, said = compared
    best, each = map(reports["comparison"].table, ("best_by_group", "welfare_by_group"))
    assert list(each) == ["grant", ODD, "boom"]
    assert list(best["Best in 2022"]) == list(each.idxmax(axis=1))
    assert (best["Best in 2022"]["Poor"], best["Best in 2022"]["Rich"]) == ("grant", ODD)
    grant = reports["grant"]
    levels = [
        np.average(
            [grant.path("welfare", r, f"{r} poor", run)[-1] for r in ("city", "town", "farms")],
            weights=[
                grant.path("population", r, f"{r} poor", run)[-1] for r in ("city", "town", "farms")
            ],
        )
        for run in ("baseline", "grant")
    ]
    assert list(best.loc["Poor"].iloc[2:5]) == pytest.approx(
        [*levels, 100 * (levels[1] / levels[0] - 1)]
    )
    cost = 20 / 1.05 + 20 / 1.05**2
    assert reports["comparison"].table("scenarios")["Extra spending"]["grant"] == pytest.approx(
        cost
    )
    assert best["Its direct cost"]["Poor"] == "R 37.2 million more spending"
    assert re.search("Poor.*: grant is best", said)


def test_a_tax_cut_costs_the_revenue_that_it_gives_up(cgemig, study, written):
    cut = Shock(parameter="direct_tax", change="percent", value=-50, start=2021)
    for name, shock in {"cut": cut, "slump": productivity(0.99)}.items():
        settings = {"extends": "baseline", "last_year": 2021}
        write_scenario(study / f"scenarios/{name}.xlsx", settings, [shock])
    assert cgemig("scenario", "cut", "slump", "--cores", 1).status == 0
    own, both = (written(study / "reports" / name) for name in ("cut", "comparison_cut+slump"))
    before, after = (
        own.path("revenue", item="direct_tax", run=run) / own.path("consumer_prices", run=run)
        for run in ("baseline", "cut")
    )
    lost = (before - after)[-1] / 1.05
    assert list(both.table("scenarios")["Revenue given up"]) == pytest.approx([lost, 0])
    cost = both.table("best_by_group")["Its direct cost"]["Rich"]
    assert lost > 1 and cost == f"R {lost:.3g} million less tax"


def test_a_places_figure_is_the_one_in_the_scenarios_own_report(compared):
    reports, _ = compared
    ours = reports["comparison"].table("welfare_by_group")["grant"]
    own = reports["grant"].table(BY_REGION)
    for region in ("city", "town", "farms"):
        assert ours[region] == pytest.approx(own["All households"][region])
        assert ours[f"{region}: Poor"] == pytest.approx(own["Poor"][region])


def test_a_policy_that_has_ended_counts_over_the_whole_period(compared):
    reports, said = compared
    assert reports["comparison"].table("best_by_group")["Best over 2020-2022"]["Rich"] == "boom"
    assert "But discounted over 2020-2022, boom is best." in said


def test_scenarios_that_are_not_alike_are_ranked_apart(compared):
    reports, said = compared
    second = reports["comparison"].table("best_by_group_2")
    assert set(second["Best in 2021"]) == {"all lose; least under slump"}
    assert "slump, crash: the run covers 2020-2021" in said
    assert "apart: the baseline runs under other settings" in said
    assert "apart" not in said.partition("Which is best")[2].partition("Take care")[0]


def test_the_page_and_the_workbook_link_to_each_report(compared, browse):
    reports, _ = compared
    folder = reports["comparison"].folder
    sheet = openpyxl.load_workbook(folder / f"{folder.name}_report.xlsx")["Summary"]
    links = {c.value: c.hyperlink.target for c in sheet["A"] if c.hyperlink and c.hyperlink.target}
    assert len(links) == 6 and not any("#" in link for link in links.values())
    for name, link in links.items():
        target = folder / unquote(link).replace("\\", "/")
        assert target.samefile(reports[name].folder / "report.html")
    with browse(folder) as page:
        page.get_by_role("link", name=ODD).first.click()
        assert f"Scenario {ODD}," in page.inner_text("header")


def test_the_workbook_keeps_the_warnings(compared):
    reports, _ = compared
    folder = reports["comparison"].folder
    sheet = openpyxl.load_workbook(folder / f"{folder.name}_report.xlsx")["Summary"]
    kept = " ".join(str(cell.value) for cell in sheet["A"])
    records = [json.loads((own.folder / "run.json").read_text("utf-8")) for own in reports.values()]
    warnings = [warning for record in records for warning in record.get("warnings", ())]
    assert warnings and all(warning in kept for warning in warnings)


def test_the_brief_names_who_loses(compared):
    reports, said = compared
    own = reports["grant"].table(BY_REGION)["Rich"][["city", "town", "farms"]]
    named = reports["comparison"].table("gainers_and_losers")["Who loses most"]
    assert named["grant"].startswith(f"Rich in {own.idxmin()}: -") and own.min() < 0
    assert named[ODD] == "No group"
    assert re.search("Rich: .* They lose under grant", said)


@pytest.mark.parametrize(
    ("effects", "error", "words"),
    [
        ([1, 2, -1], 0, "b"),
        ([2, 1.99, 1], 0, "a tie: a and b"),
        ([2, 1.8, 1], 0, "a"),
        ([2, 1.8, 1], 0.1, "a tie: a and b"),
        ([-3, -2, -1], 0, "all lose; least under c"),
        ([-1, -1, -1], 0, "all lose alike"),
        ([1e-9, -2, -1], 0, "none gains; no change under a"),
        ([0.1, -2, -1], 0.1, "none gains; no change under a"),
        ([1e-9, 0, -1e-9], 0, "no change under any"),
    ],
)
def test_ties_and_losses_are_said(effects, error, words):
    assert in_a_cell(Verdict("abc", np.array(effects, float), np.full(3, error))) == words
