"""Each kind of scenario has a brief that fits six screens, two sheets of A4 and a terminal."""

import re

import pytest
from pytest import approx

from cgemig import Exogenous, Indicator, Unit, load
from cgemig.reporting.formats.terminal import print_summary

SCREEN = {"width": 1366, "height": 768}
LEVY = Exogenous("zeta", Unit.RATE, "sector, household, region", "On cloth.")
HELP = Exogenous("kappa", Unit.RATE, "sector, household, region", "On crops.")


def own_block(m):
    m.tax("cloth_levy", m.given(LEVY, dict.fromkeys(m.purchases("commodity=cloth"), 0.0)))
    m.subsidy("food_help", m.given(HELP, dict.fromkeys(m.purchases("commodity=crops"), 0.0)))
    m.report(
        Indicator("smog", "tonnes", "It follows output."), 50 * m.relative("imports")["c-cloth"]
    )


def with_own_block(baseline):
    scenario = baseline.with_block(own_block).shock("zeta", "set", 4, start=2022)
    return scenario.shock("kappa", "set", 3, start=2022)


def with_slips(baseline):
    """Each row starts after the run's last year, and gets a warning."""
    for size in range(1, 13):
        baseline = baseline.shock("transfers", "add", size, start=2024)
    return baseline.shock("productivity", "percent", 5, "farms").set(last_year=2022)


KINDS = {
    "baseline": lambda b: b,
    "one year": lambda b: b.set(last_year=2020).shock("import_tariff", "add", 10),
    "policy": lambda b: b.shock("public_investment", "add", 5, "farms", start=2021, end=2022),
    "migration": lambda b: load("A1_invest_as_published"),  # the longest of the bundled briefs
    "agents": lambda b: b.set(migration="ising", agents=5000, runs=2).shock(
        "migration_rate", "multiply", 3
    ),
    "choices": lambda b: b.set({"objective.starts": 1}).choose(
        "public_investment", "region", start=2021, end=2022, low=0, total=6
    ),
    "regional markets": lambda b: b.set({"markets": "regional", "elasticity.distance": 0}).shock(
        "project_investment", "add", 3, "sector=cloth, region=city", start=2021, end=2022
    ),
    "own block": with_own_block,
    "many warnings": with_slips,
}


@pytest.fixture(scope="module")
def baseline(reports):
    return load(reports["pull"].folder.parents[1] / "scenarios/baseline.xlsx")


@pytest.mark.parametrize("kind", KINDS)
def test_the_brief_is_short(kind, baseline, browse, tmp_path, capsys):
    report = KINDS[kind](baseline).run(cores=1)
    with browse(report.write(tmp_path), unfolded=False, viewport=SCREEN) as page:
        height = page.evaluate("document.documentElement.scrollHeight")
        drawn = page.locator(".js-plotly-plot").count()
        assert drawn == page.locator("#brief .chart").count() < page.locator(".chart").count()
        brief = page.inner_text("#brief")
        sheets = len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))
    assert height <= 6 * SCREEN["height"] and 1 <= sheets <= 2
    assert not re.search(r"\bnan\b|None|hhd-|omega|wage_curve|\bB4\b|--set", brief)
    capsys.readouterr()
    print_summary(report._results)
    printed = capsys.readouterr().out.splitlines()
    assert len(printed) <= 45 and len(set(printed)) == len(printed)
    if kind == "many warnings":
        assert brief.startswith("Read this") and report.warnings[0] in brief


def test_a_folded_chart_is_drawn_when_its_section_is_opened(reports, browse):
    with browse(reports["pull"].folder, unfolded=False, viewport=SCREEN) as page:
        page.get_by_role("heading", name="GDP and prices").click()
        chart = page.locator("[data-name=gdp_effect] .main-svg").first
        chart.wait_for()
        assert chart.bounding_box()["width"] > 400
        assert not page.locator("[data-name=welfare_bars] .main-svg").count()


def test_an_own_block_gets_its_cost_revenue_and_indicator_into_the_brief(baseline, capsys):
    report = with_own_block(baseline).run()
    print_summary(report._results)
    text = capsys.readouterr().out
    spent = report.indicator("government_spending")["all", "food_help"].loc[2022:].mean()
    raised = report.indicator("revenue")["all", "cloth_levy"].loc[2022:].mean()
    smog = 100 * (report.indicator("smog") / report.indicator("smog", True) - 1).iloc[-1, 0]
    for pattern, expected in (
        (r"budget spends R ([\d.]+) million a year more", spent),
        (r"Cloth levy brings in R ([\d.]+) million a year more", raised),
        (r"Smog: ([-+][\d.]+)%", smog),
    ):
        assert float(re.search(pattern, text)[1]) == approx(expected, rel=0.03)
