"""What a report says of the agents, beside the same scenario under the equation."""

import re

from pytest import approx

from cgemig.core.scenario import Shock, Target
from cgemig.workbooks.scenario.writer import write_scenario


def run(cgemig, name, *settings):
    words = (word for setting in settings for word in ("--set", setting))
    outcome = cgemig("scenario", name, "--cores", 1, *words)
    assert outcome.status == 0, outcome.err
    return " ".join(outcome.out.split())


def test_the_report_sets_agents_beside_the_equation(cgemig, study, written, browse):
    pull = Shock(parameter="migration_rate", change="multiply", value=3, start=2020, end=2021)
    write_scenario(study / "scenarios/passing.xlsx", {"extends": "baseline"}, [pull])
    folder = study / "reports/passing"

    def extra_workers(report):
        return report.path("workers", "farms") - report.path("workers", "farms", run="baseline")

    assert "with agents" not in run(cgemig, "passing", "last_year=2030")
    equation = written(folder)
    said = run(cgemig, "passing", "last_year=2030", "migration=informal", "agents=5000", "runs=2")
    agents = written(folder)

    def widest_gap(region):
        ours, theirs = (agents.path("workers", region, run=r) for r in ("passing", "baseline"))
        return abs(ours / theirs - 1).max()

    most = max(("city", "town", "farms"), key=widest_gap)
    assert f"changes most in {most}." in said

    regions = agents.table("agents_regions").loc["Workers: farms"]
    lasting = agents.table("agents_lasting").loc["farms"]
    for report, rule in ((agents, "with agents"), (equation, "under the equation")):
        extra, before = extra_workers(report), report.path("workers", "farms", run="baseline")
        assert regions[rule.capitalize()] == approx(100 * extra[-1] / before[-1])
        assert lasting[f"Left {rule}, %"] == approx(100 * extra[-1] / extra[2])
        moves = agents.table("agents_flows")[f"Scenario, {rule}"]
        assert 1000 * moves["All moves"] == approx(report.path("migration")[:2].mean())
    back = agents.table("agents_flows").loc["Back home", "Scenario, with agents"]
    assert 1000 * back == approx(agents.path("return_migration")[:2].mean()) and back > 0
    share = 100 * agents.path("informal_workers", "city") / agents.path("employment", "city")
    assert agents.table("informal_share").loc["city", "Scenario 2030, %"] == approx(share[-1])

    with browse(folder) as page:
        page.wait_for_selector("#now:has-text('Year 2020 of 2030')")
        assert "At home in farms" in page.inner_text("#states")
        first = page.evaluate("lattice.toDataURL()")
        page.click("#step")
        assert page.evaluate("lattice.toDataURL()") != first
        assert "middle 90% of 2 runs" in page.inner_text("figure:has([data-name=agents_workers])")


def test_the_summary_says_what_agents_reach_of_a_target(cgemig, study, written):
    target = Target(
        outcome="population_share",
        where="region=farms",
        measure="difference_from_baseline",
        value=-2,
        instrument="migration_rate",
        start=2024,
        end=2024,
    )
    write_scenario(study / "scenarios/aim.xlsx", {"extends": "baseline"}, [], [target])
    assert "To meet the target" in run(cgemig, "aim")
    said = run(cgemig, "aim", "migration=ising", "agents=5000")
    report = written(study / "reports/aim")
    shares = [
        report.path("population_share", "farms", run=name)[-1] for name in ("aim", "baseline")
    ]
    gap = abs(shares[0] - shares[1] + 2)
    missed = re.search(r"With agents, this run misses it by ([\d.]+) points", said)
    assert float(missed[1]) == approx(gap, rel=0.05, abs=0.005)
