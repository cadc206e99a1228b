"""The first screen, sectors by region and the policy's years, against results.csv and by hand."""

import html
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from pytest import approx

from benchmarks.splitting import split
from cgemig import load
from cgemig.core.scenario import Limit
from cgemig.reporting.contents.changes import sentence
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.formats.terminal import print_summary

REGIONS, CLASSES, SECTORS = ("city", "town", "farms"), ("poor", "rich"), ("crops", "cloth")
LABELS = {"city": "The capital", "town": "Market towns", "farms": "The countryside"}


@pytest.fixture(scope="module")
def labelled(tmp_path_factory, builders):
    """The regions have labels, and the money is not South Africa's."""
    small_economy, start_study = builders
    economy = small_economy()
    regions = tuple(replace(region, label=LABELS[region.name]) for region in economy.regions)
    economy = replace(economy, regions=regions, unit="KSh billion", unit_size=1e9, currency="KSh")
    folder = start_study(tmp_path_factory.mktemp("labelled"), economy)
    return load(folder / "scenarios/baseline.xlsx")


@pytest.fixture
def said(capsys):
    def printed(report):
        capsys.readouterr()
        print_summary(report._results)
        return " ".join(capsys.readouterr().out.split())

    return printed


def effect(report, indicator, *where):
    return 100 * (
        report.path(indicator, *where) / report.path(indicator, *where, run="baseline") - 1
    )


def first_screen(report):
    page = (report.folder / "report.html").read_text("utf-8")
    return html.unescape(
        page.partition('<section id="first-screen">')[2].partition("</section>")[0]
    )


def test_the_region_whose_gdp_grows_most_is_not_the_winner(reports):
    """People are drawn to the city. Its GDP rises, and its own poor lose."""
    pull = reports["pull"]
    assert max(REGIONS, key=lambda region: effect(pull, "gdp", region)[-1]) == "city"
    changes = {
        f"{kind.capitalize()} in {region}": effect(
            pull, "stayers_welfare", region, f"{region} {kind}"
        )[-1]
        for region in REGIONS
        for kind in CLASSES
    }
    gains, losses = first_screen(pull).split("Who loses most")
    best, worst = max(changes, key=changes.get), min(changes, key=changes.get)
    assert worst.endswith("in city") and f"{worst}: {changes[worst]:+.1f}%" in losses
    assert f"{best}: {changes[best]:+.1f}%" in gains and "in city:" not in gains
    # Nobody leaves the city, so its stayers are its first people with four years of births.
    people = (30_000 if worst.startswith("Poor") else 20_000) * 1.02**4
    assert f"{changes[worst]:+.1f}% ({round(people, -2):,.0f} people)" in losses


def test_the_table_by_region_and_class_has_the_same_people_in_both_runs(reports):
    pull = reports["pull"]
    table = pull.table("welfare_by_region_and_class")
    for region in REGIONS:
        expected = [
            effect(pull, "stayers_welfare", region, f"{region} {kind}")[-1] for kind in CLASSES
        ]
        assert table.loc[region, ["Poor", "Rich"]].tolist() == approx(expected)
    before, after = (
        np.dot(
            [0.6, 0.4],
            [pull.path("stayers_welfare", "city", f"city {k}", run)[-1] for k in CLASSES],
        )
        for run in ("baseline", "pull")
    )
    assert table.loc["city", "All households"] == approx(100 * (after / before - 1))


def test_the_first_screen_fits_a_laptop_and_the_workbook_says_the_same(reports, browse):
    pull = reports["pull"]
    with browse(pull.folder) as page:
        page.set_viewport_size({"width": 1280, "height": 800})
        box = page.locator("#first-screen").bounding_box()
        lines = page.locator("#first-screen :is(p, li):not(.note)").all_inner_texts()
        figures = page.locator(".key-figures .figure").all_inner_texts()
        assert page.locator("#first-screen .chart .point").count() == 6
    assert box["y"] + box["height"] <= 800 and len(figures) in (4, 5)
    assert float(figures[0].rstrip("%")) == approx(effect(pull, "gdp")[-1], abs=0.05)
    sheet = openpyxl.load_workbook(pull.folder / "pull_report.xlsx")["Summary"]
    cells = [row[0] or "" for row in sheet.values]
    assert len(lines) > 8 and set(lines) <= set(cells) and sheet._charts
    assert all(any(f": {figure} (" in cell for cell in cells) for figure in figures)


def test_a_cost_has_its_unit_place_and_years(labelled, said):
    text = said(labelled.shock("transfers", "add", 3, "farms", start=2022, end=2023).run())
    present = 3 / 1.05**2 + 3 / 1.05**3
    assert "Transfers in The countryside: raised by KSh 3 billion a year from 2022 to 2023." in text
    assert (
        f"spends KSh 3 billion a year more, on average over 2022-2023: KSh {present:.2f} billion"
    ) in text
    assert "Money is at 2020 prices" in text and "farms" not in text


def test_an_instrument_is_given_in_money_a_year(labelled, said):
    report = labelled.target(
        "public_capital", "percent_from_baseline", 10, "public_investment", "farms",
        start=2023, end=2023, instrument_where="farms",
    ).run()  # fmt: skip
    added = report.indicator("public_investment") - report.indicator("public_investment", True)
    added = added["farms", "all"]
    added = added[added > 1e-6]
    found = re.search(
        r"investment in The countryside must be (.*?) a year higher (.*?)\.", said(report)
    )
    sizes = [float(size) for size in re.findall(r"KSh ([\d.]+) billion", found[1])]
    assert [sizes[0], sizes[-1]] == approx([added.min(), added.max()], rel=0.006)
    assert re.findall(r"\d{4}", found[2]) == [*dict.fromkeys(map(str, added.index[[0, -1]]))]


def test_a_tax_cut_costs_the_revenue_that_it_loses(labelled, said):
    report = labelled.shock("direct_tax", "percent", -10, start=2023).run()
    lost = (report.indicator("revenue", True) - report.indicator("revenue"))["all", "direct_tax"]
    mean = lost.loc[2023:].mean()
    assert f"Direct tax brings in KSh {mean:.3g} billion a year less" in said(report)


@pytest.mark.parametrize(("end", "years"), [(None, [2022, 2023]), (2022, [2022])])
def test_flows_are_averaged_over_the_years_of_the_policy(labelled, end, years):
    """Those who leave in 2024 arrive after the run."""
    report = labelled.shock("migration_rate", "multiply", 3, start=2022, end=end).run()
    before, after = (report.indicator("migration", b).loc[years].mean() for b in (True, False))
    for name, flows in (("baseline", before), ("effect", after - before)):
        table = report.tables[f"flows_{name}"]
        assert table.loc["The countryside (farms)", "To city"] == approx(flows["farms", "city"])
    assert after["farms", "city"] > 2.5 * before["farms", "city"]
    net = report.tables["migration"].filter(like="a year: The capital", axis=0)["Scenario 2024"]
    assert 1000 * net.item() == approx(after["farms", "city"] + after["town", "city"])


def test_bars_show_the_per_cent_that_the_text_gives(labelled):
    report = labelled.shock("productivity", "percent", 10, "farms", start=2021).run()
    change = {b: report.indicator("gdp", b).iloc[-1]["farms"].sum() for b in (True, False)}
    expected = 100 * (change[False] / change[True] - 1)
    (bars,) = report.figures["gdp_bars"].data
    assert bars.x[bars.y.index("The countryside")] == approx(expected)
    sources = report.figures["growth_sources_effect"].data
    assert sum(trace.x[-1] for trace in sources) == approx(expected)


def test_sectors_by_region_are_those_of_results_csv(reports):
    pull = reports["pull"]
    cells = {(s, r): effect(pull, "gdp", r, s)[-1] for s in SECTORS for r in (*REGIONS, "all")}
    table = pull.table("gdp_by_sector_and_region")
    assert table.to_numpy().ravel().tolist() == approx(list(cells.values()))
    sector, region = min(cells, key=cells.get)
    lost = pull.path("gdp", region, sector, "baseline")[-1] - pull.path("gdp", region, sector)[-1]
    named = f"are: {sector} in {region} ({cells[sector, region]:+.1f}%, or R {lost:.3g} million)"
    assert named in (pull.folder / "report.html").read_text("utf-8")


def test_a_tiny_cell_is_not_named(labelled, said, monkeypatch):
    """Each sector on the farms is a twelfth of GDP, and each in the town a sixth."""
    monkeypatch.setattr("cgemig.reporting.contents.sector_by_region.TINY", 0.13)
    report = labelled.shock("productivity", "percent", 10, "farms", start=2024).run()
    assert report.tables["gdp_by_sector_and_region"].max().idxmax() == "The countryside (farms)"
    assert not re.search("(crops|cloth) in The countryside", said(report))


def test_a_baseline_and_a_single_year_have_a_first_screen(labelled, said):
    text = said(labelled.run())
    assert "This is a baseline" in text and "Who gains least" in text and "costs" not in text
    static = said(labelled.set(last_year=2020).run())
    assert "Real GDP: KSh 1.08 trillion (in 2020)" in static  # the SAM's value added


def test_many_regions_are_ranked_one_by_one_and_drawn_in_groups(tmp_path, builders, said):
    """Each region is cut into nine, and one part of the farms alone gets a grant."""
    small_economy, start_study = builders
    economy = split(small_economy(), 9)
    lucky = economy.regions[-2].name
    baseline = load(start_study(tmp_path, economy, 2021) / "scenarios/baseline.xlsx")
    report = baseline.shock("transfers", "add", 1, f"region={lucky}, household=poor").run()
    assert re.search(rf"of people: Poor[^:]* in {lucky}: \+", said(report))
    assert len(report.tables["welfare_by_region_and_class"]) == 1 + 27
    across = report.figures["gdp_by_sector_and_region"].data[0].x
    assert across == ("City", "Town", "Farms", "All regions")
    before, after = (report.indicator("gdp", b).iloc[-1][lucky, "crops"] for b in (True, False))
    each = report.tables["gdp_by_sector_and_each_region"]
    assert each.loc["crops", lucky] == approx(100 * (after / before - 1))
    assert len(report.figures["who_gains"].data[0].y) == 12


def test_a_limit_below_the_baseline_is_worded_as_a_distance(labelled):
    limit = Limit(outcome="unemployment", measure="difference_from_baseline", side="high", value=-2)
    assert sentence(Subject.of(labelled.run()._results), limit) == (
        "Unemployment: must be at least 2 points below the baseline."
    )
