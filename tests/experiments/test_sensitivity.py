import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats

from cgemig.experiments import default_ranges
from cgemig.experiments.ranges import Range
from cgemig.experiments.sobol import sobol_design, sobol_indices

pytest.importorskip("SALib")
HEADER = ("parameter", "change", "low", "high", "distribution", "mode")
STATIC = ("--set", "last_year=2020", "--cores", 1)


def test_sobol_indices_of_the_ishigami_function():
    a, b = 7, 0.1
    x1, x2, x3 = (np.pi * (2 * sobol_design("abc", 4096) - 1)).T
    results = np.sin(x1) + a * np.sin(x2) ** 2 + b * x3**4 * np.sin(x1)
    v1, v2, v13 = (1 + b * np.pi**4 / 5) ** 2 / 2, a**2 / 8, b**2 * np.pi**8 * 8 / 225
    results[7] = np.nan  # a draw that failed costs its own sample alone
    found = sobol_indices(3, results) * (v1 + v2 + v13)
    assert found["alone"].tolist() == approx([v1, v2, 0], abs=0.1)
    assert found["in all"].tolist() == approx([v1 + v13, v2, v13], abs=0.1)


def test_a_linear_case_from_the_scenarios_own_sheet(cgemig, scenario, table):
    """GDP changes by (2 x mill + farm) / 3, with mill from -6 to 12 and farm from 3 to 9."""
    shocks = [("productivity", name, "percent", 6, f"at_{name}") for name in ("mill", "farm")]
    ranges = [HEADER, ("at_mill", "set", -6, 12), ("at_farm", "multiply", 0.5, "150%")]
    scenario("both", shocks, sheets={"Ranges": ranges})
    outcome = cgemig("sensitivity", "both", "--samples", 16, *STATIC)
    assert outcome.status == 0, outcome.err
    ends, draws = table("both_sensitivity", "tornado"), table("both_sensitivity", "draws")
    assert ends.loc["Real GDP, %, at_mill (-6 to 12)"].tolist() == approx([-2, 10])
    assert ends.loc["Real GDP, %, at_farm (x0.5 to x1.5)"].tolist() == approx([5, 7])
    gdp = (2 * draws["at_mill"] + 6 * draws["at_farm, factor"]) / 3
    assert len(draws) == 64 and draws["Real GDP, %"].tolist() == approx(gdp.tolist(), abs=1e-6)
    signs = table("both_sensitivity", "signs").loc["Real GDP, %"]
    assert signs["same sign"] == (gdp > 0).sum() and signs["other sign"] == (gdp < 0).sum() > 0
    assert signs["keeps its sign, %"] == approx(100 * 5 / 6, abs=7)
    indices = table("both_sensitivity", "sobol")["in all"]
    assert indices["Real GDP, %, at_mill"] == approx(36 / 37, abs=0.2)
    assert indices["Real GDP, %, at_farm"] == approx(1 / 37, abs=0.02)


def test_triangular_and_lognormal_draws_have_scipys_quantiles():
    shares, z = np.linspace(0, 1, 21), stats.norm.ppf(0.975)
    expected = {
        ("triangular", None): stats.triang(0.5, 2, 6).ppf(shares),
        ("triangular", 3): stats.triang(1 / 6, 2, 6).ppf(shares),
        ("triangular", 8): stats.triang(1, 2, 6).ppf(shares),
        ("lognormal", None): 4 * np.exp(stats.truncnorm(-z, z).ppf(shares) * np.log(2) / z),
    }
    for shape, quantiles in expected.items():
        assert [Range("x", False, 2, 8, *shape).at(s).value for s in shares] == approx(quantiles)


def test_the_assumption_that_alone_turns_a_sign_is_named(cgemig, scenario, table):
    """GDP changes by (2 x mill + farm) / 3, so only the mill's low end turns it."""
    shocks = [("productivity", name, "percent", 6, f"at_{name}") for name in ("mill", "farm")]
    ranges = [("at_mill", "choose", -6, 6), ("at_farm", "set", -3, 9, "Triangular", 6)]
    scenario("both", shocks, sheets={"Ranges": [HEADER, *ranges]})
    outcome = cgemig("sensitivity", "both", "--samples", 0, *STATIC)
    flips = table("both_sensitivity", "flips").filter(like="Real GDP", axis=0)
    assert list(flips.index) == ["Real GDP, %, at_mill=-6"]
    assert flips.iloc[0].tolist() == approx([6, -2])
    (said,) = (line for line in outcome.out.splitlines() if "Real GDP in 2020, against" in line)
    assert re.findall(r"[-+][\d.]+%", said) == ["+6.0%", "-2.0%", "+7.0%", "-2.0%"]
    mill = "productivity for mill (a change in per cent)"
    assert f"sign changes with {mill} = -6" in said and "at_mill" not in outcome.out
    assert table("both_sensitivity", "ranges").meaning.iloc[0] == mill
    page = Path("reports/both_sensitivity/report.html").read_text("utf-8")
    assert "<figcaption>Real GDP in 2020: one assumption" in page and "% from the baseline" in page
    assert "Several together can change a sign" in " ".join(outcome.out.split())
    signs = table("both_sensitivity", "signs").loc["Real GDP, %"]
    assert (signs["same sign"], signs["other sign"]) == (2, 1)  # at_mill=6 is the study itself


def test_the_lesser_default_ranges_share_an_index(cgemig, scenario, table, monkeypatch):
    """Two of these shocks are far the largest."""
    sizes = [0.1, 1, 0.1, 5]
    shocks = [("productivity", "mill", "percent", s, f"part{i}") for i, s in enumerate(sizes)]
    ranges = [Range(f"part{i}", True, 0.5, 1.5) for i in range(len(sizes))]
    monkeypatch.setattr(default_ranges, "default_ranges", lambda *_: ranges)
    monkeypatch.setattr("cgemig.experiments.sensitivity.MOST_INDICES", 3)
    outcome = cgemig("sensitivity", scenario("parts", shocks), "--samples", 4, *STATIC)
    draws = table("parts_sensitivity", "draws")
    assert "29 runs" in outcome.err and len(draws) == 4 * 5
    assert (draws.filter(like="factor").nunique() > 4).all()
    indices = table("parts_sensitivity", "sobol")["in all"].filter(like="Real GDP")
    names = [label.removeprefix("Real GDP, %, ") for label in indices.sort_values().index]
    assert names == ["all other ranges", "part1", "part3"]


def test_the_defaults_take_in_the_closure_and_the_discrete_choices(cgemig, scenario):
    def written(name):
        assert cgemig("sensitivity", name, "--write-ranges", f"{name}.xlsx").status == 0
        rows = openpyxl.load_workbook(f"{name}.xlsx")["Ranges"].iter_rows(values_only=True)
        return {key: tuple(cells[:3]) for key, *cells in rows}

    free = written("boost")
    assert free["arrivals"] == ("choose", "keep_class", "by_labour")
    assert free["closure.government"] == ("choose", "savings_adjust", "direct_tax_points")
    assert free["family_size"] == ("set", 2.5, 7.5)
    assert "elasticity.output_pooling" not in free  # each good has one maker
    aim = ("budget_balance", None, "difference_from_baseline", 0, "direct_tax")
    held = written(scenario("held", targets=[aim], extends="boost"))
    assert free.keys() - held.keys() == {"closure.government"}


def test_draws_that_fail_are_counted_and_shown(cgemig, scenario, table):
    scenario("exodus", [("migration_rate", None, "set", 2, "rate")])
    Path("ranges.csv").write_text("parameter,change,low,high\nrate,set,2,99\n")
    options = ("--ranges", "ranges.csv", "--samples", 4, "--cores", 1)
    outcome = cgemig("sensitivity", "exodus", *options)
    draws = table("exodus_sensitivity", "draws")
    failed = draws.solved == "no"
    assert 0 < failed.sum() < 12 and draws.rate[failed].min() > draws.rate[~failed].max()
    assert f"{failed.sum() + 1} of the 15 runs found no solution" in outcome.out
    assert len(table("exodus_sensitivity", "failures")) == failed.sum() + 1  # and the high end
    signs = table("exodus_sensitivity", "signs").loc["Rural population, points"]
    assert signs["no solution"] == failed.sum()
    assert signs["keeps its sign, %"] == approx(100 * (~failed).mean())


def test_the_template_holds_the_defaults_and_can_be_run(cgemig, scenario, table):
    assert cgemig("sensitivity", "boost", "--write-ranges", "ranges.xlsx").status == 0
    assert not Path("reports").exists()
    rows = openpyxl.load_workbook("ranges.xlsx")["Ranges"].iter_rows(max_col=4, values_only=True)
    assert ("omega", "multiply", 0.5, 1.5) in rows
    assert cgemig("sensitivity", "boost", "--write-ranges", "ranges.xlsx").status == 2
    book = openpyxl.load_workbook("ranges.xlsx")
    for (cell,) in book["Ranges"].iter_rows(min_row=4, max_col=1):
        cell.value = cell.value if cell.value == "theta" else f"#{cell.value}"
    book.save("ranges.xlsx")
    options = ("--ranges", "ranges.xlsx", "--samples", 0, "--cores", 1)
    outcome = cgemig("sensitivity", "boost", *options)
    assert outcome.status == 0, outcome.err
    ends = table("boost_sensitivity", "tornado").loc["Real GDP, %, theta (x0.5 to x1.5)"]
    assert cgemig("sweep", "boost", "--vary", "theta=0.05,0.15", "--cores", 1).status == 0
    assert ends.tolist() == approx(table("boost_sweep", "sweep")["Real GDP, %"].tolist(), abs=1e-9)
    assert ends.low != ends.high


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (("theta", "set", 0.2, 0.1), "D2", "above low"),
        (("theta", "sit", 0.1, 0.2), "B2", 'Did you mean "set"'),
        (("theta", "set", 0.1, 2), "D2", "below 1"),
        (("thetta", "multiply", 1, 2), "C2", 'Did you mean "theta"'),
        (("gain", "set", -200, 0), "C2", "above 0"),
        (("gain", "set", 1), "D2", "no high"),
        (("elasticity.cet", "multiply", -1, 1), "C2", "sign"),
        (("seed", "set", 1, 2), "[CD]2", "integer"),
        (("arrivals", "set", "keep_class", "by_labour"), "B2", "write choose"),
        (("arrivals", "choose", "keep_class", "by_labor"), "D2", "by_labour"),
        (("arrivals", "choose", "keep_class", "keep_class"), "D2", "same as low"),
        (("arrivals", "choose", "keep_class", "by_labour", "triangular"), "E2", "empty"),
        (("theta", "set", 0.1, 0.2, "triangle"), "E2", 'Did you mean "triangular"'),
        (("theta", "set", 0, 0.2, "log-normal"), "C2", "cannot reach 0"),
        (("theta", "set", 0.1, 0.2, "triangular", 0.3), "F2", "from low to high"),
        (("theta", "set", 0.1, 0.2, None, 0.15), "F2", "only a triangular"),
    ],
)
def test_a_bad_range_names_its_cell(cgemig, scenario, walks, row, cell, words):
    scenario("child", sheets={"Ranges": [HEADER, row]}, extends="boost")
    outcome = cgemig("sensitivity", "child", "--samples", 4, *STATIC)
    assert outcome.status == 2 and re.search(f"sheet Ranges, cell {cell}: .*{words}", outcome.err)
    assert not walks and not Path("reports").exists()


def test_samples_come_in_powers_of_two(cgemig, scenario):
    outcome = cgemig("sensitivity", "boost", "--samples", 10)
    assert outcome.status == 2 and "power of two" in outcome.err
