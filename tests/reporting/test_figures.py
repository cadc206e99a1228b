"""The tables of a real run, against calculations of our own from its results.csv."""

import json

import numpy as np
import pytest

from cgemig.core.scenario import Target
from cgemig.workbooks.scenario.writer import write_scenario

REGIONS = ("city", "town", "farms")
HOMES = [(region, f"{region} {kind}") for region in REGIONS for kind in ("poor", "rich")]
PROMISED = {  # an item of each indicator on which users' scripts rely
    "crops": ("gdp", "capital", "productivity"),
    "city crops": ("output",),
    "c-crops": ("price", "imports", "exports"),
    "direct_tax": ("revenue",),
    "city poor": ("population", "price_index", "welfare", "equivalent_variation"),
    "low": ("workers", "employment", "wage", "unemployment"),
    "city": ("migration",),
    "all": (
        *("exchange_rate", "gdp_market_prices", "budget_balance", "public_capital"),
        *("public_capital_per_head", "public_investment"),
    ),
}


@pytest.fixture
def pull(reports):
    return reports["pull"]


def growth(path):
    return 100 * ((path[-1] / path[0]) ** (1 / (len(path) - 1)) - 1)


def by_home(report, indicator, run=None):
    return np.array([report.path(indicator, *home, run) for home in HOMES])


def test_results_and_record_hold_what_scripts_rely_on(pull):
    long = pull.long
    assert list(long) == ["scenario", "year", "indicator", "region", "item", "value", "unit"]
    assert long.notna().all(axis=None) and not long.duplicated(list(long)[:5]).any()
    for item, indicators in PROMISED.items():
        for indicator in indicators:
            for run in ("pull", "baseline"):
                assert len(pull.path(indicator, run=run)) == 5
                assert len(pull.path(indicator, item=item, run=run)) == 5
    record = json.loads((pull.folder / "run.json").read_text())
    assert {"version", "settings", "solver", "max_residual", "walras", "seconds"} <= set(record)
    assert len(record["inputs"]) == 3 and record["format"] == 1


def test_totals_are_sums_or_weighted_means(pull):
    assert pull.path("gdp")[0] == pytest.approx(6 * 2 * 90)  # the SAM's value added
    assert pull.path("gdp") == pytest.approx(sum(pull.path("gdp", r) for r in REGIONS))
    people, welfare = by_home(pull, "population"), by_home(pull, "welfare")
    assert pull.path("welfare") == pytest.approx(np.average(welfare, axis=0, weights=people))
    idle = 100 * (1 - pull.path("employment") / pull.path("workers"))
    assert pull.path("unemployment") == pytest.approx(idle)


@pytest.mark.parametrize(
    ("table", "row", "where"),
    [
        ("gdp", "Total", ("gdp",)),
        ("gdp", "Food", ("gdp", "all", "crops")),
        ("gdp", "farms", ("gdp", "farms")),
        ("welfare", "city: Poor", ("welfare", "city", "city poor")),
        ("employment", "town: high", ("employment", "town", "high")),
    ],
)
def test_growth_tables(pull, table, row, where):
    before, after = pull.path(*where, run="baseline"), pull.path(*where)
    rates = growth(before), growth(after)
    expected = [before[0], *rates, rates[1] - rates[0], 100 * (after[-1] / before[-1] - 1)]
    assert pull.table(table).loc[row].tolist() == pytest.approx(expected, abs=1e-8)


def test_the_base_year_is_the_sams(pull):
    table = pull.table("base_year")
    assert table.loc["Share of national GDP, %", "city"] == pytest.approx(50)
    assert table.loc["GDP per worker, R", "farms"] == pytest.approx(180e6 / 24_000)
    assert table.loc["Consumption per head, R", "town"] == pytest.approx(0.6 * 360e6 / 60_000)
    assert table.loc["Poor in own population, %", "city"] == pytest.approx(60)
    assert pull.table("unemployment").loc["town: low"].iloc[0] == pytest.approx(15)
    # The farms make 100 of the 660 supplied, and their people and producers use 54 + 20.
    gaps = pull.table("self_sufficiency")
    assert gaps.loc["Food", "farms"] == pytest.approx(100 * (100 - 74) / 660)
    assert gaps.sum(axis=1).abs().max() < 1e-8


def test_migration_and_food_prices(pull):
    table = pull.table("migration")["Scenario 2024"]
    net = pull.path("migration", item="town") - pull.path("migration", "town")
    assert table["Net migration, thousand workers a year: town"] == pytest.approx(
        net[:-1].mean() / 1000
    )
    share = 100 * pull.path("population", "farms") / pull.path("population")
    assert table["Share of population, %: farms"] == pytest.approx(share[-1])
    food = 100 * pull.path("price", item="c-crops") / pull.path("consumer_prices")
    assert pull.table("prices").loc["Real price: Food", "Scenario 2024"] == pytest.approx(food[-1])


def test_the_budget_adds_up(reports):
    budget = reports["works"].table("fiscal")
    assert budget["2020"].loc[["Income", "Current spending", "Public investment"]].tolist() == (
        pytest.approx([6 * 36, 6 * 30, 0.3 * 6 * 47])
    )
    for _, column in budget.items():
        savings = column["Income"] - column["Current spending"]
        assert column["Government savings"] == pytest.approx(savings, abs=1e-6)
        assert column["Budget balance"] == pytest.approx(
            savings - column["Public investment"], abs=1e-6
        )


@pytest.mark.parametrize("side", ["baseline", "scenario", "effect"])
def test_decompositions_add_up(pull, side):
    def of(measure):
        before, after = measure("baseline"), measure("pull")
        return {"baseline": before, "scenario": after, "effect": after - before}[side]

    def per_worker(run):
        return np.diff(
            (1e6 * pull.path("gdp", run=run) / pull.path("employment", run=run))[[0, -1]]
        )[0]

    sources = pull.table(f"growth_sources_{side}").drop(columns="Total").sum(axis=1)
    for row, region in (("Total", "all"), *zip(REGIONS, REGIONS, strict=True)):
        expected = of(lambda run, region=region: growth(pull.path("gdp", region, run=run)))
        assert sources[row] == pytest.approx(expected, abs=1e-8)
    for by in ("sector", "region"):
        parts = pull.table(f"productivity_by_{by}_{side}").drop(columns="Total", index="Total")
        assert parts.to_numpy().sum() == pytest.approx(of(per_worker), rel=1e-8)


def test_the_sources_of_growth_are_the_models_own(pull):
    """Trend is 1% a year, and productivity has an elasticity of 0.05 to population."""
    city, gdp = pull.table("growth_sources_scenario").loc["city"], pull.path("gdp", "city")
    per_log_point = growth(gdp) / np.log(gdp[-1] / gdp[0])
    people = pull.path("population", "city")
    assert city["Trend"] == pytest.approx(4 * np.log(1.01) * per_log_point)
    assert city["Agglomeration"] == pytest.approx(
        0.05 * np.log(people[-1] / people[0]) * per_log_point
    )
    assert abs(city["Reallocation"]) < 0.01 * city["Total"]


def test_those_who_stay_and_move_are_the_whole_population(pull):
    table = pull.table("stayers_and_movers")
    fates = table.loc[["Those who stay", "Those who move anyway", "Those who end up elsewhere"]]
    people = fates.iloc[:, 0]
    assert 1000 * people.sum() == pytest.approx(pull.path("population")[-1], rel=1e-8)
    # All grow alike here, so following families gives what counting households does.
    for column, run in (("Baseline 2024", "baseline"), ("Scenario 2024", "pull")):
        assert table.loc["Everyone", column] == pytest.approx(
            pull.path("welfare", run=run)[-1], rel=1e-8
        )
    # Nobody leaves the city, so its stayers are its first people with four years of births.
    stayers = table.loc["Those who stay: in city"]
    assert 1000 * stayers.iloc[0] == pytest.approx(50_000 * 1.02**4)
    welfare = by_home(pull, "stayers_welfare")[:2, -1]
    assert stayers["Scenario 2024"] == pytest.approx(0.6 * welfare[0] + 0.4 * welfare[1])


def test_the_nations_gain_in_money_goes_with_welfare_per_head(pull):
    table = pull.table("welfare_in_money")
    within = pull.path("equivalent_variation") @ 1.05 ** -np.arange(5.0)
    assert table.loc["All households", "EV, present value"] == pytest.approx(within)
    gain = (pull.path("welfare") - pull.path("welfare", run="baseline")) * pull.path("population")
    assert table.loc["The nation", "EV in 2024"] == pytest.approx(gain[-1] / 1e6, rel=0.005)
    assert table.loc["All households", "EV in 2024"] != pytest.approx(gain[-1] / 1e6, rel=0.5)


def test_poverty_at_the_users_line(cgemig, study, written):
    """These lines lie under everyone and over everyone."""
    for line, headcount in ((0.1, 0), (1e7, 100)):
        cgemig("scenario", "baseline", "--set", "last_year=2020", "--set", f"poverty_line={line}")
        table = written(study / "reports/baseline").table("poverty")["Baseline"]
        assert table.get("Poverty headcount, %", 0) == pytest.approx(headcount)
    mean = 0.6 * 1080e6 / 180_000
    assert line * (1 - table["Poverty gap, % of the line"] / 100) == pytest.approx(mean, rel=1e-4)


def test_the_comparison_has_one_baseline_and_a_column_for_each_scenario(reports):
    table = reports["comparison"].table("gdp")
    assert len(table.columns) == 4
    for scenario in ("pull", "works"):
        own = reports[scenario].table("gdp")["Deviation, points a year"]
        assert table[scenario].equals(own.rename(scenario))
    # The two policies start in different years, and their flows share one baseline column.
    net = reports["comparison"].table("migration").filter(like="a year: city", axis=0).iloc[0]
    runs = {"Baseline 2024": ("pull", "baseline"), "pull": ("pull",) * 2, "works": ("works",) * 2}
    for column, (report, run) in runs.items():
        arriving = reports[report].path("migration", item="city", run=run)
        assert 1000 * net[column] == pytest.approx(arriving[:-1].mean())


def test_scenarios_under_other_settings_stand_beside_their_own_baseline(cgemig, study, written):
    write_scenario(study / "scenarios/fixed.xlsx", {"extends": "pull", "migration_elasticity": 0.1})
    aim = {"outcome": "gdp", "measure": "percent_from_baseline", "instrument": "productivity"}
    write_scenario(
        study / "scenarios/aim.xlsx", {"extends": "baseline"}, (), [Target(value=1, **aim)]
    )
    said = cgemig("scenario", "pull", "aim", "fixed", "--set", "last_year=2022").out
    table = written(study / "reports/comparison_aim+fixed+pull").table("summary")
    baselines = [f"Baseline 2022 (for {name})" for name in ("pull", "fixed")]
    assert list(table) == ["2020", baselines[0], "pull", "aim", baselines[1], "fixed"]
    assert table["aim"].iloc[0] == pytest.approx(1) and "do not all share one baseline" in said


def test_bands_are_percentiles_of_the_paired_runs(cgemig, study, written):
    settings = ("migration=ising", "runs=4", "agents=3000", "last_year=2022")
    outcome = cgemig("scenario", "pull", "--cores", 1, *(w for s in settings for w in ("--set", s)))
    assert "the mean of 4 runs" in outcome.out, outcome.err
    report = written(study / "reports/pull")
    runs = report.runs().query("indicator == 'gdp' and region == item == 'all' and year == 2022")
    gdp = runs.pivot(index="run", columns="scenario", values="value")
    assert gdp.pull.mean() == pytest.approx(report.path("gdp")[-1])
    effects = 100 * (gdp.pull / gdp.baseline - 1)
    row = report.table("summary").iloc[0]
    expected = [*np.percentile(effects, [5, 95]), 100 * (effects > 0).mean()]
    assert row.iloc[-3:].tolist() == pytest.approx(expected) and expected[0] < expected[1]
