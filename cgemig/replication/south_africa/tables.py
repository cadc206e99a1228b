"""Tables 10 to 13 of the South African study beside ours."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from cgemig.analysis.results import Results
from cgemig.analysis.series import Paths
from cgemig.core.arrays import Floats
from cgemig.replication.claims import Basis, Claim
from cgemig.replication.figures import listed
from cgemig.replication.judging import compared, judged
from cgemig.replication.south_africa import figures as ours
from cgemig.replication.south_africa import published as paper

Runs = Sequence[Results]  # in the order of paper.SCENARIOS
Measure = Callable[[Results, str], Paths]
PLACES = ("national", *paper.REGIONS)
SIZABLE = 0.05  # a published deviation under this has no sign worth comparing
# The most that the mean gap may be, in points a year, and the fewest signs that must agree.
NATIONAL_GDP, REGIONAL_GDP, WELFARE = (0.04, 5), (0.085, 37), (0.075, 74)
PART_OF_EFFECT = 1 / 3  # nor may it exceed this part of the mean published deviation
WAGE_RATIO_GAP = 0.025


def table_10(results: Results) -> Iterator[Claim]:
    def row(
        name: str,
        values: Sequence[float],
        part: slice,
        tolerance: float,
        basis: Basis,
        remark: str = "",
    ) -> Claim:
        what = f"Baseline {name}: {', '.join(map(paper.called, PLACES[part]))}"
        published = paper.TABLE_10[name][part]
        return compared("Table 10", what, published, values[part], tolerance, 2, basis, remark)

    def growth(indicator: str) -> list[float]:
        paths = (Paths.of(results, indicator, paper.AREAS.get(p, p)) for p in PLACES)
        return [path.baseline_growth for path in paths]

    nation, regions, both = slice(1), slice(1, None), slice(None)
    yield row("GDP growth", growth("gdp"), both, 0.02, "fitted")
    yield row("labour growth", growth("workers"), regions, 0.02, "fitted")
    yield row("labour growth", growth("workers"), nation, 0.05, "predicted")
    yield row("population growth", growth("population"), regions, 0.02, "fitted")
    contradiction = "The published figure contradicts the table's own regions."
    yield row("population growth", growth("population"), nation, 0.02, "predicted", contradiction)
    yield row("private capital growth", growth("capital"), nation, 0.3, "fitted")
    yield row("private capital growth", growth("capital"), regions, 0.3, "predicted")
    yield row("public capital growth", growth("public_capital"), both, 0.03, "fitted")
    residual = "Productivity is what the fitted GDP leaves once labour and capital are counted."
    yield row("TFP growth", growth("productivity"), both, 0.2, "predicted", residual)
    flows = {"inflow": ours.inflow, "outflow": ours.outflow, "net migrant workers": ours.net_inflow}
    for name, flow in flows.items():
        values = [ours.thousands_a_year(flow(results, place).baseline) for place in PLACES]
        yield row(name, values, regions, 2.0, "fitted", "Thousands of workers a year.")


def table_11(runs: Runs) -> Iterator[Claim]:
    def in_2035(path: Floats) -> float:
        return float(path[-1])

    parts = (
        ("Wage ratio to the metros", paper.WAGE_RATIOS, ours.wage_ratio, in_2035, 0.03),
        ("Net migrants, thousands", paper.NET_MIGRANTS, ours.net_inflow, ours.thousands_a_year, 5),
        ("Population share, %", paper.POPULATION_SHARES, ours.population_share, in_2035, 0.5),
    )
    wage_gaps = []
    for title, table, measure, figure, tolerance in parts:
        for area, published in table.items():
            paths = [measure(results, area) for results in runs]
            values = [figure(paths[0].baseline), *(figure(path.scenario) for path in paths)]
            is_rural_share = measure is ours.population_share and area == "rural"
            is_aimed = measure is ours.wage_ratio or is_rural_share
            basis: Basis = "fitted" if is_aimed else "predicted"
            what = f"{title}: {area}; baseline, then each scenario"
            yield compared("Table 11", what, published, values, tolerance, 2, basis)
            if measure is ours.wage_ratio:
                wage_gaps += list(np.abs(np.subtract(values, published)))
    gap = np.mean(wage_gaps)
    yield judged(
        "Table 11",
        "Wage ratios, all scenarios",
        f"{len(wage_gaps)} ratios",
        f"mean gap {gap:.3f}",
        f"mean gap {WAGE_RATIO_GAP:g}",
        gap <= WAGE_RATIO_GAP,
        basis="fitted",
    )


def deviations(runs: Runs, measure: Measure, rows: Sequence[str]) -> Floats:
    return np.array([[measure(results, row).deviation for results in runs] for row in rows])


def published_deviations(table: Mapping[str, Sequence[float]], rows: Sequence[str]) -> Floats:
    return np.array([table[row][1:] for row in rows])


def allowed_gap(theirs: Floats, most: float) -> float:
    """A fixed tolerance alone would pass a small effect that is missed altogether."""
    return min(most, PART_OF_EFFECT * float(np.abs(theirs).mean()))


def agreement(
    where: str, what: str, theirs: Floats, found: Floats, limits: tuple[float, int]
) -> Claim:
    sizable = np.abs(theirs) >= SIZABLE
    gap, signs = np.abs(found - theirs).mean(), (np.sign(found) == np.sign(theirs))[sizable].sum()
    most, fewest = allowed_gap(theirs, limits[0]), limits[1]
    return judged(
        where,
        what,
        f"{theirs.size} deviations",
        f"mean gap {gap:.3f}; {signs} of {sizable.sum()} signs",
        f"mean gap {most:.3f}; {fewest} signs",
        gap <= most and signs >= fewest,
        basis="fitted",
    )


def _rows(
    where: str,
    table: Mapping[str, Sequence[float]],
    rows: Sequence[str],
    runs: Runs,
    measure: Measure,
    most: float,
) -> Iterator[Claim]:
    for row, found in zip(rows, deviations(runs, measure, rows), strict=True):
        theirs = table[row][1:]
        allowed = allowed_gap(np.array(theirs), most)
        holds = np.abs(found - theirs).mean() <= allowed
        what, test = f"Deviation in each scenario: {paper.called(row)}", f"mean gap {allowed:.3f}"
        yield judged(where, what, listed(theirs, 2), found, test, holds, 2, "fitted")


def table_12(runs: Runs) -> Iterator[Claim]:
    table, sectors = paper.TABLE_12, ("agriculture", "services")
    for what, rows, limits in (
        ("National GDP growth", ("national",), NATIONAL_GDP),
        ("Regional GDP growth", paper.REGIONS, REGIONAL_GDP),
    ):
        theirs, found = published_deviations(table, rows), deviations(runs, ours.gdp, rows)
        yield agreement("Table 12", f"{what}, all scenarios", theirs, found, limits)
        yield from _rows("Table 12", table, rows, runs, ours.gdp, limits[0])
    growth = [ours.gdp(runs[0], sector).baseline_growth for sector in sectors]
    published = [table[sector][0] for sector in sectors]
    what = f"Baseline growth: {', '.join(sectors)}"
    yield compared("Table 12", what, published, growth, 0.02, 2, "fitted")
    yield from _rows("Table 12", table, sectors, runs, ours.gdp, NATIONAL_GDP[0])


def table_13(runs: Runs) -> Iterator[Claim]:
    table, rows = paper.TABLE_13, tuple(paper.TABLE_13)
    theirs, found = published_deviations(table, rows), deviations(runs, ours.welfare, rows)
    yield agreement("Table 13", "Welfare growth, all scenarios", theirs, found, WELFARE)
    yield from _rows("Table 13", table, rows, runs, ours.welfare, WELFARE[0])
    for area in rows[::3]:
        groups = (area, f"{area} poor", f"{area} non-poor")
        growth = [ours.welfare(runs[0], group).baseline_growth for group in groups]
        what = f"Baseline growth: {area}; all, poor, non-poor"
        yield compared("Table 13", what, [table[group][0] for group in groups], growth, 0.2, 2)
