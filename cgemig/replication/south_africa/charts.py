"""The South African study's Figures 5, 8 and 11 from our runs, and its tables against ours."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.analysis.outline import Outline
from cgemig.analysis.results import Results
from cgemig.analysis.series import Paths
from cgemig.core.exhibit import Chart
from cgemig.replication.south_africa import figures as ours
from cgemig.replication.south_africa import published as paper
from cgemig.replication.south_africa.tables import Runs, deviations, published_deviations
from cgemig.reporting.contents.maps import Atlas

PER_YEAR = "per cent a year"


def charts(runs: Runs) -> Iterator[Chart]:
    yield replace(Atlas(runs[0].economy).of_areas(), title="Figure 5: the six types of place")
    for title, table, measure in (
        ("GDP", paper.TABLE_12, ours.gdp),
        ("welfare", paper.TABLE_13, ours.welfare),
    ):
        growth = {
            "published": [row[0] for row in table.values()],
            "ours": [measure(runs[0], row).baseline_growth for row in table],
        }
        frame = pd.DataFrame(growth, list(map(paper.called, table)))
        yield Chart.of(f"Figure 8: baseline growth of {title}", frame, "", PER_YEAR, "bar")
        theirs = published_deviations(table, list(table)).ravel()
        found = {"ours": deviations(runs, measure, list(table)).ravel(), "equal": theirs}
        yield Chart.of(
            f"Each scenario's effect on the growth of {title}, ours against the published",
            pd.DataFrame(found, theirs),
            "published, points a year",
            "ours, points a year",
            "scatter",
        )
    yield from (_structural_change(r) for r in runs if r.scenario.name.endswith("urban"))


def _structural_change(results: Results) -> Chart:
    points = {}
    all_jobs, all_gdp = Paths.of(results, "jobs"), Paths.of(results, "gdp")
    for part in Outline(results.economy).branches:
        jobs = Paths.of(results, "jobs", items=part.members).per(all_jobs, 100)
        gdp = Paths.of(results, "gdp", items=part.members).per(all_gdp, 100)
        points[part.label] = pd.Series([np.log(gdp.per(jobs).baseline[-1])], [jobs.difference[-1]])
    return Chart.of(
        f"Figure 11: structural change in 2035, with {paper.SCENARIO_NAMES[results.scenario.name]}",
        pd.DataFrame(points),
        "share of jobs against the baseline, points",
        "log of GDP per worker over the national mean",
        "scatter",
    )
