"""A scenario gives the expected wages that a mover meets, at the origin and at the destination."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field

from cgemig.core.arrays import Floats
from cgemig.core.errors import Place, Problems, unknown
from cgemig.core.options import Options
from cgemig.core.runs import Compared, Run, Series
from cgemig.two_sector import wages


class Journey(Options):
    origin: str = Field(
        default="", title="origin", description="with --scenario; by default the worst-paid region"
    )
    destination: str = Field(
        default="", title="destination", description="with --scenario; by default the best-paid"
    )
    skill: str = Field(
        default="", title="skill", description="with --scenario; by default the origin's mix"
    )
    year: int | None = Field(
        default=None, title="year of the move", description="with --scenario: the year of the move"
    )


@dataclass(frozen=True, eq=False)
class WagePaths:
    """Each pair is the origin's path and the destination's, from the year of the move."""

    journey: Journey
    route: str  # in words
    scenario: tuple[Floats, Floats]
    baseline: tuple[Floats, Floats]
    notes: tuple[str, ...]


def wage_paths(results: Compared, asked: Journey) -> WagePaths:
    run = results.scenario
    journey = _filled_in(asked, run)
    workers = _frame(run, run.series["workers"]).loc[journey.year]
    mix = workers[journey.origin]
    skills = [skill for skill in mix.index if (journey.destination, skill) in workers.index]
    problems = Problems()
    if journey.skill and journey.skill not in skills:
        problems.add(Place("--set skill"), unknown("skill in both regions", journey.skill, skills))
    if not skills:
        problems.add(Place("--set destination"), "it shares no skill with the origin.")
    problems.raise_if_any()
    # The same mix at both ends: a mover's skill does not change on the way.
    mix = mix[[journey.skill] if journey.skill else skills]

    def ends(of: Run) -> tuple[Floats, Floats]:
        expected = _expected_wages(of).loc[journey.year :]
        origin, destination = (
            (expected[region][mix.index] @ (mix / mix.sum())).to_numpy(dtype=np.float64)
            for region in (journey.origin, journey.destination)
        )
        return origin, destination

    labels = {region.name: region.label for region in results.economy.regions}
    origin, destination = (labels.get(end) or end for end in (journey.origin, journey.destination))
    route = f"from {origin} to {destination} in {journey.year}"
    note = (
        f"The move is {route}, under the scenario {run.name}, for "
        f"{journey.skill or 'the mix of skills at the origin'}. Wages "
        f"({run.series['wage'].unit}) are divided by consumer prices and multiplied by the "
        f"chance of a job. After {run.years[-1]} they grow at the rates that are set."
    )
    return WagePaths(journey, route, ends(run), ends(results.baseline), (note, *results.warnings))


def _filled_in(asked: Journey, run: Run) -> Journey:
    problems = Problems()
    regions = list(dict.fromkeys(run.series["wage"].regions))
    if len(regions) < 2:
        problems.add(
            Place("--scenario"),
            f"{run.name} has one labour market for each skill, so there is nowhere to move. Use an "
            "economy with regions, or set w_A and w_B.",
        )
    for end, region in (("origin", asked.origin), ("destination", asked.destination)):
        if region and region not in regions:
            problems.add(Place(f"--set {end}"), unknown("region", region, regions))
    if asked.origin and asked.origin == asked.destination:
        problems.add(Place("--set destination"), "it must differ from the origin.")
    year = run.years[0] if asked.year is None else asked.year
    if year not in run.years:
        valid = f"{run.years[0]} to {run.years[-1]}"
        problems.add(Place("--set year"), f"year is {year}. The valid range is {valid}.")
    problems.raise_if_any()

    # Ranked in the first year, so that the default journey is the same in any scenario.
    workers = _frame(run, run.series["workers"]).iloc[0]
    bill = (_expected_wages(run).iloc[0] * workers).groupby(level=0).sum()
    ranked = list((bill / workers.groupby(level=0).sum()).sort_values().index)
    origin = asked.origin or next(name for name in ranked if name != asked.destination)
    destination = asked.destination or next(name for name in ranked[::-1] if name != origin)
    return Journey(origin=origin, destination=destination, skill=asked.skill, year=year)


def _frame(run: Run, series: Series) -> pd.DataFrame:
    columns = pd.MultiIndex.from_arrays([series.regions, series.items])
    return pd.DataFrame(series.values, index=run.years, columns=columns)


def _expected_wages(run: Run) -> pd.DataFrame:
    """Wages are at base-year prices, so neither inflation nor the numeraire passes for a gain."""
    real = _frame(run, run.series["wage"]) / run.series["consumer_prices"].values
    if "cost_of_living" in run.series:
        own = _frame(run, run.series["cost_of_living"]).droplevel(1, axis=1)
        dearness = own / run.series["consumer_prices"].values
        real /= dearness.reindex(columns=run.series["wage"].regions, fill_value=1.0).to_numpy()
    return wages.expected_wage(real, _frame(run, run.series["unemployment"]) / 100)
