"""Random choices of one to three amounts, each set against a grid of plain runs.

The tests take a few. `python -m tests.study.choices.grids` takes fifty, on finer grids.
"""

import json
import sys
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from cgemig import NoSolution, Scenario, load
from tests.small import BASE_YEAR as Y
from tests.small import write_study

START, LAST_YEAR = Y + 1, Y + 2
TOLERANCE = 1e-4
INSTRUMENTS = (  # each with where, and the widest bounds that it is given
    ("consumption_tax", "sector=food", -30, 30),
    ("import_tariff", "food", -20, 40),
    ("sales_tax", "cloth", -20, 20),
    ("activity_tax", "region=land", -10, 15),
    ("direct_tax", "rich", -5, 20),
    ("wage_subsidy", "skill=low", -10, 35),
    ("wage_subsidy", "skill=high", -10, 35),
    ("transfers", "poor", -2, 20),
    ("public_investment", "town", -5, 15),
    ("government_consumption", "food", -3, 10),
)
FLOORS = (("minimum_wage", "region=town", -0.4, 0.2), ("minimum_wage", "region=land", -0.4, 0.2))
SPLITS = (
    ("project_investment", "sector", "food cloth trade"),
    ("transfers", "region", "town land"),
)
OBJECTIVES = (
    *(("net_benefit", ""), ("net_benefit", "")),
    *(("gdp", ""), ("gdp", "land"), ("equivalent_variation", "land")),
)


def measured(report, outcome, region=""):
    """This is read from the report, as its difference from the baseline."""
    if outcome == "net_benefit":
        return report.tables["appraisal"].loc["Net benefit", "At 5%"]
    change = (report.indicator(outcome) - report.indicator(outcome, True)).loc[LAST_YEAR]
    return float(change[region].sum() if region else change.sum())


def optimum_of(report, folder):
    return json.loads((report.write(folder) / "run.json").read_text())["optimum"]


@dataclass
class Case:
    """`amounts` are (instrument, where, low, high). With a `total`, they are one row's."""

    plain: Scenario
    amounts: list
    outcome: str = "net_benefit"
    region: str = ""
    sense: str = "max"
    total: float | None = None
    least_gdp: float | None = None  # a limit, as the difference from the baseline in the last year

    def __post_init__(self):
        """A token transfer gets every plain run an appraisal."""
        self.plain = self.plain.set(last_year=LAST_YEAR).shock("transfers", "add", 1e-6, "ent")

    def solved(self):
        aim = {"objective": self.outcome, "objective.where": self.region}
        if self.outcome != "net_benefit":
            aim["objective.year"] = LAST_YEAR
        asked = self.plain.set({**aim, "objective.sense": self.sense})
        if self.total is None:
            for instrument, where, low, high in self.amounts:
                asked = asked.choose(instrument, "", where, START, None, low, high)
        else:
            instrument, where, low, high = self.amounts[0]
            by = where.partition("=")[0]
            asked = asked.choose(instrument, by, "", START, None, low, high, self.total)
        if self.least_gdp is not None:
            asked = asked.limit("gdp", "difference_from_baseline", self.least_gdp, start=LAST_YEAR)
        return asked.run()

    def run_at(self, values):
        plain = self.plain
        for (instrument, where, *_), value in zip(self.amounts, values, strict=True):
            plain = plain.shock(instrument, "add", value, where, START)
        return plain.run()

    def grid(self, points):
        """`points` says how many each axis has, in a grid of one, two or three."""
        free = self.amounts if self.total is None else self.amounts[:-1]
        axes = (np.linspace(low, high, points[len(free) - 1]) for *_, low, high in free)
        for values in product(*axes):
            if self.total is None:
                yield values
            elif self.amounts[-1][2] <= self.total - sum(values) <= self.amounts[-1][3]:
                yield (*values, self.total - sum(values))

    def shortfall(self, report, points):
        """The grid's best point beats the report's by this share of the report's value."""
        found, gains = measured(report, self.outcome, self.region), []
        sign = -1 if self.sense == "min" else 1
        for values in self.grid(points):
            try:
                run = self.run_at(values)
            except NoSolution:
                continue
            if self.least_gdp is None or measured(run, "gdp") >= self.least_gdp:
                gains.append(sign * (measured(run, self.outcome, self.region) - found))
        return max(gains) / abs(found)


def random_case(small, seed):
    chance = np.random.default_rng(seed)

    def any_of(options):
        return options[chance.integers(len(options))]

    market = any_of(("full_employment", "wage_curve", "harris_todaro", "harris_todaro"))
    plain = small.set(labour_market=market, inequality_aversion=any_of((0, 0, 2)))
    if chance.random() < 0.3:
        plain = plain.set({"closure.government": "direct_tax_points", "closure.taxpayers": "ent"})
    case = Case(plain, [], *any_of(OBJECTIVES), any_of(("max", "max", "min")))
    if chance.random() < 0.15:
        instrument, by, members = any_of(SPLITS)
        case.total = chance.uniform(4, 12)
        high = case.total * any_of((0.6, 1))
        case.amounts = [(instrument, f"{by}={name}", 0, high) for name in members.split()]
        return case
    menu = [*INSTRUMENTS, *(FLOORS if market == "harris_todaro" else ())]
    for number in chance.choice(len(menu), 1 + seed % 3, replace=False):
        instrument, where, low, high = menu[number]
        bounds = low * any_of((0, chance.random(), 1)), high * chance.uniform(0.3, 1)
        case.amounts.append((instrument, where, *bounds))
    if case.outcome != "gdp" and chance.random() < 0.3:
        case.least_gdp = -chance.uniform(0.1, 2)
    return case


if __name__ == "__main__":
    first, stop = map(int, sys.argv[1:] or (0, 50))
    with tempfile.TemporaryDirectory() as folder:
        small, beaten = load(write_study(Path(folder))), 0
        for seed in range(first, stop):
            case = random_case(small, seed)
            gap = case.shortfall(case.solved(), points=(41, 11, 6))
            beaten += gap > TOLERANCE
            print(f"{seed}: {len(case.amounts)} amounts, the grid gains {gap:.1e}", flush=True)
    sys.exit(f"The grid beat {beaten} of them." if beaten else 0)
