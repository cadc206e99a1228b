"""The informal-sector paper's figures, drawn from our runs."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from cgemig.agents.informal.model import simulate
from cgemig.agents.informal.workers import UNEMPLOYED
from cgemig.core.exhibit import Chart
from cgemig.replication.informal.runs import Experiment

MOST_POINTS = 300


def charts(experiments: Mapping[tuple[int, float], Experiment]) -> Iterator[Chart]:
    """The experiments are keyed by kappa2 and the preferred share."""
    even = {
        f"neighbours' weight {key[0]}": each for key, each in experiments.items() if key[1] == 0.5
    }
    one_run = experiments[0, 0.5].runs.loc[0]
    workers = one_run[["informal_share"]] * experiments[0, 0.5].parameters.N_T
    yield Chart.of(
        "Fig. 1: informal workers in one run",
        workers.set_axis(["informal workers"], axis=1),
        "step",
        "workers",
    )
    yield Chart.of(
        "Fig. 1: their wage",
        one_run["informal_wage"].to_frame("informal wage"),
        "step",
        "farm goods",
    )
    yield _paths("Fig. 2: informal workers and social influence", even, "informal_share")

    shares = pd.DataFrame({name: each.second_half.mean() for name, each in even.items()}).T
    seekers = pd.DataFrame(
        {
            "unemployed or informal": shares["unemployed_share"] + shares["informal_share"],
            "unemployed": shares["unemployed_share"],
        }
    )
    yield Chart.of("Fig. 3: who seeks a modern job", seekers, "", "share of all workers", "bar")

    for each in list(even.values())[1:]:
        yield _lattice(each)
    for panel, kind in (("a", "preferred"), ("b", "other")):
        quartiles = pd.DataFrame(
            {
                name: each.second_half[f"{kind}_inclination_informal"].describe()
                for name, each in even.items()
            }
        ).T[["25%", "50%", "75%"]]
        title = f"Fig. 7{panel}: quartiles of the {kind} workers' inclination to informal work"
        yield Chart.of(title, quartiles, "", "probability", "bar")

    mixes = {f"{share:.0%} preferred": experiments[1, share] for share in (0.25, 0.75)}
    yield _paths("Fig. 8a: the modern sector at neighbours' weight 1", mixes, "modern_share")
    yield _paths("Fig. 8b: the informal sector at neighbours' weight 1", mixes, "informal_share")


def _paths(title: str, experiments: Mapping[str, Experiment], column: str) -> Chart:
    mean = pd.DataFrame({name: each.path[column] for name, each in experiments.items()})
    margin = pd.DataFrame({name: each.margin[column] for name, each in experiments.items()})
    steps = np.unique(np.geomspace(1, mean.index[-1], MOST_POINTS).round().astype(int))
    mean, margin = mean.loc[steps], margin.loc[steps]
    return Chart.of(
        title,
        mean,
        "step",
        "share of all workers",
        log_x=True,
        note="The bands are 99% confidence intervals of the mean.",
        band=(mean - margin, mean + margin),
    )


def _lattice(experiment: Experiment) -> Chart:
    p = experiment.parameters
    sectors = np.minimum(simulate(p, [p.steps]).pictures[p.steps], UNEMPLOYED)
    title = f"Fig. {3 + p.kappa2:g}: the lattice at neighbours' weight {p.kappa2:g}, step {p.steps}"
    note = "0 is rural, 1 informal and 2 modern."
    return Chart.of(title, pd.DataFrame(sectors.T), "column", "row", "heatmap", note=note)
