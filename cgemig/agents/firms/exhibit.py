"""`abm firms`: one team in equilibrium, and one run of firm formation with its sizes."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from cgemig.agents.firms.choice import Technology, best_effort
from cgemig.agents.firms.model import History, Parameters, PowerLaw, fit_power_law, simulate
from cgemig.agents.firms.team import team_equilibrium, working_alone
from cgemig.agents.lattice.torus import pictured_steps
from cgemig.core.exhibit import Chart, Exhibit, Playback, Table

__all__ = ["Parameters", "run"]

SIZE_CLASSES = {"alone": 1, "2 to 4": 2, "5 to 9": 5, "10 to 49": 10, "50 or more": 50}
CHARTS = (
    ("The largest firm", ["largest_size"], "members"),
    ("Mean firm size", ["mean_size"], "members"),
    ("Income", ["largest_firm_income", "mean_income"], "output per member"),
    ("Utility", ["largest_firm_utility", "mean_utility"], "utility"),
)


def run(parameters: Parameters) -> Exhibit:
    history = simulate(parameters, pictured_steps(parameters.steps))
    series = history.series
    tail = series.iloc[-parameters.averaged_steps :]
    law = fit_power_law(history.size_counts, parameters.largest_fitted)
    fit = asdict(law or PowerLaw(np.nan, np.nan, np.nan))
    team, sizes = _team(parameters), _sizes(history, law)
    notes = [f"The figures are means over periods {tail.index[0]} to {tail.index[-1]}."]
    notes.append(
        f"mu is the exponent of a power law fitted to sizes 2 to {parameters.largest_fitted}."
        if law
        else "Firms come in too few sizes to fit a power law."
    )
    return Exhibit(
        "firms",
        "The formation of firms",
        figures={
            **tail.mean().to_dict(),
            "peak_size": float(tail["largest_size"].max()),
            "mu": fit["mu"],
            "r_squared": fit["r_squared"],
            "team_output": float(team["income"].sum()),
            "team_output_alone": float(team["income_alone"].sum()),
        },
        tables=(
            Table.of("team", "One team in equilibrium, and its members alone", team),
            Table.of("sizes", "Firms by size", sizes, decimals=6),
            Table.of("path", "Each period", series),
        ),
        charts=(
            size_chart(history, law),
            *(Chart.of(title, series[names], "period", unit) for title, names, unit in CHARTS),
            effort_chart(parameters.technology),
        ),
        notes=tuple(notes),
        settings=parameters.model_dump(),
        playback=_playback(history),
    )


def _sizes(history: History, law: PowerLaw | None) -> pd.DataFrame:
    sizes = np.flatnonzero(history.size_counts)
    shares = {"share_of_firms": history.size_counts[sizes] / history.size_counts.sum()}
    if law:
        shares["power_law"] = law.scale * sizes ** -(1 + law.mu)
    return pd.DataFrame(shares, index=pd.Index(sizes, name="size"))


def size_chart(history: History, law: PowerLaw | None) -> Chart:
    frame = _sizes(history, law)
    return Chart.of("Firms by size", frame, "members", "share", "scatter", log_x=True, log_y=True)


def effort_chart(technology: Technology) -> Chart:
    others = np.linspace(0, 20, 101)
    efforts = {
        f"theta = {theta}": [best_effort(theta, total, technology) for total in others]
        for theta in (0.5, 0.7, 0.8, 0.9, 0.95)
    }
    frame = pd.DataFrame(efforts, index=others)
    return Chart.of("Effort falls as the others' rises", frame, "the others' effort", "own effort")


def _team(p: Parameters) -> pd.DataFrame:
    columns = {"theta": np.array(p.team_tastes)}
    for suffix, solve in (("", team_equilibrium), ("_alone", working_alone)):
        outcome = solve(p.team_tastes, p.technology)
        columns[f"effort{suffix}"] = outcome.efforts
        columns[f"income{suffix}"] = outcome.incomes
        columns[f"utility{suffix}"] = outcome.utilities
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(p.team_tastes) + 1, name="member"))


def _playback(history: History) -> Playback:
    """The run view counts agents by the size of their firm."""
    edges = [*SIZE_CLASSES.values(), np.inf]
    agents = [np.histogram(sizes, edges, weights=sizes)[0] for sizes in history.sizes.values()]
    shown = history.series[["largest_size", "mean_size", "mean_effort", "mean_utility"]]
    return Playback(tuple(history.sizes), tuple(SIZE_CLASSES), np.array(agents), shown)
