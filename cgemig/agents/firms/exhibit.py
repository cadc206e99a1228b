"""`abm firms` shows one team in equilibrium, and one run of firm formation with its sizes."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from cgemig.agents.firms.choice import Technology, best_effort
from cgemig.agents.firms.model import History, Parameters, PowerLaw, fit_power_law, simulate
from cgemig.agents.firms.team import team_equilibrium, working_alone
from cgemig.agents.lattice.torus import pictured_steps
from cgemig.agents.window import averaged_span, over_the_window
from cgemig.core.exhibit import Chart, Exhibit, Mark, Playback
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, counted

__all__ = ["Parameters", "run"]

SIZE_CLASSES = {
    "Agents who work alone": 1,
    "Agents in firms of 2 to 4": 2,
    "Agents in firms of 5 to 9": 5,
    "Agents in firms of 10 to 49": 10,
    "Agents in firms of 50 or more": 50,
}
INCOME, EFFORT = "output per member", "% of the most possible"
LABELS = Labels(
    step=Label("Period"),
    firms=Label("Number of firms", "firms", whole=True),
    mean_size=Label("Mean size of a firm", "members", leads=True),
    largest_size=Label("Size of the largest firm", "members", whole=True, leads=True),
    mean_effort=Label("Mean effort", EFFORT),
    mean_income=Label("Mean income", INCOME, leads=True),
    largest_firm_income=Label("Income in the largest firm", INCOME),
    mean_utility=Label("Mean utility", "utility"),
    largest_firm_utility=Label("Utility in the largest firm", "utility"),
    peak_size=Label("Size of the largest firm at its peak", "members", whole=True),
    mu=Label("Exponent of the power law of sizes"),
    r_squared=Label("Fit of the power law (R squared)"),
    team_output=Label("Output of the team", "output"),
    team_output_alone=Label("Output of its members if each works alone", "output"),
    size=Label("Members"),
    share_of_firms=Label("In the run", "% of firms"),
    power_law=Label("By the power law", "% of firms"),
    member=Label("Member"),
    theta=Label("Taste for income over leisure"),
    effort=Label("Effort in the team", EFFORT),
    income=Label("Income in the team", INCOME),
    utility=Label("Utility in the team"),
    effort_alone=Label("Effort alone", EFFORT),
    income_alone=Label("Income alone", INCOME),
    utility_alone=Label("Utility alone"),
)


def run(parameters: Parameters) -> Exhibit:
    history = simulate(parameters, pictured_steps(parameters.steps))
    series = history.series
    tail = series.iloc[-parameters.averaged_steps :]
    law = fit_power_law(history.size_counts, parameters.largest_fitted)
    fit = asdict(law or PowerLaw(np.nan, np.nan, np.nan))
    team, sizes = _team(parameters), _sizes(history, law)
    figures = {
        **tail.mean().to_dict(),
        "peak_size": float(tail["largest_size"].max()),
        "mu": fit["mu"],
        "r_squared": fit["r_squared"],
        "team_output": float(team["income"].sum()),
        "team_output_alone": float(team["income_alone"].sum()),
    }
    notes = (
        f"The figures are means over periods {tail.index[0]} to {tail.index[-1]}.",
        f"The power law is fitted to sizes 2 to {parameters.largest_fitted}."
        if law
        else "Firms come in too few sizes to fit a power law.",
    )
    return Exhibit(
        "firms",
        "The formation of firms",
        figures,
        tables=(
            LABELS.table("team", "One team in equilibrium, and its members alone", team),
            replace(LABELS.table("sizes", "Firms by size", sizes), mixed_units=True),
            LABELS.table("path", "Each period", series),
        ),
        charts=(
            size_chart(history, law),
            *_path_charts(series, tail),
            effort_chart(parameters.technology),
        ),
        notes=notes,
        settings=parameters.model_dump(),
        playback=_playback(history),
        summary=tuple(_summary(parameters, tail.index, figures)),
        labels=LABELS,
    )


def _summary(p: Parameters, averaged: pd.Index, figures: Mapping[str, float]) -> Iterator[str]:
    yield (
        f"The {p.A:,} agents started alone. {over_the_window(averaged, 'period')} they worked in "
        f"{counted(figures['firms'], 'firm')}, with a mean size of {amount(figures['mean_size'])}."
    )
    if figures["peak_size"] > 1:
        yield (
            f"The largest firm averaged {counted(figures['largest_size'], 'member')}, and had "
            f"{figures['peak_size']:,.0f} at its peak. Its members earned "
            f"{amount(figures['largest_firm_income'])} units of output each, against "
            f"{amount(figures['mean_income'])} for the average agent."
        )
    if not np.isnan(figures["mu"]):
        yield (
            f"The power law that best fits the sizes of firms has an exponent of "
            f"{amount(figures['mu'])}, and an R squared of {amount(figures['r_squared'])}."
        )
    yield (
        f"Apart from the run, the team of {len(p.team_tastes)} in the settings makes "
        f"{amount(figures['team_output'])} in equilibrium, against "
        f"{amount(figures['team_output_alone'])} if each member works alone."
    )


def _path_charts(series: pd.DataFrame, tail: pd.DataFrame) -> tuple[Chart, ...]:
    span, largest, mean = averaged_span(tail.index), tail["largest_size"], tail["mean_size"].mean()
    peak = Mark(f"Peak: {largest.max():,.0f}", float(largest.idxmax()), float(largest.max()))
    level = Mark(f"Mean: {amount(mean)}", y=float(mean))
    return (
        LABELS.chart("The largest firm", series[["largest_size"]], [peak]),
        LABELS.chart("Mean firm size", series[["mean_size"]], [*span, level]),
        LABELS.chart("Income", series[["largest_firm_income", "mean_income"]]),
        LABELS.chart("Utility", series[["largest_firm_utility", "mean_utility"]]),
    )


def _sizes(history: History, law: PowerLaw | None) -> pd.DataFrame:
    sizes = np.flatnonzero(history.size_counts)
    shares = {"share_of_firms": history.size_counts[sizes] / history.size_counts.sum()}
    if law:
        shares["power_law"] = law.scale * sizes ** -(1 + law.mu)
    return pd.DataFrame(shares, index=pd.Index(sizes, name="size"))


def size_chart(history: History, law: PowerLaw | None) -> Chart:
    frame = _sizes(history, law)
    return LABELS.chart("Firms by size", frame, kind="scatter", log_x=True, log_y=True)


def effort_chart(technology: Technology) -> Chart:
    others = np.linspace(0, 20, 101)
    efforts = {
        f"Taste for income {theta}": [best_effort(theta, total, technology) for total in others]
        for theta in (0.5, 0.7, 0.8, 0.9, 0.95)
    }
    frame = pd.DataFrame(efforts, pd.Index(others, name="The sum of the other members' efforts"))
    return LABELS.chart("A member's effort, given that of the others", frame, y="effort")


def _team(p: Parameters) -> pd.DataFrame:
    columns = {"theta": np.array(p.team_tastes)}
    for suffix, solve in (("", team_equilibrium), ("_alone", working_alone)):
        outcome = solve(p.team_tastes, p.technology)
        columns[f"effort{suffix}"] = outcome.efforts
        columns[f"income{suffix}"] = outcome.incomes
        columns[f"utility{suffix}"] = outcome.utilities
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(p.team_tastes) + 1, name="member"))


def _playback(history: History) -> Playback:
    """The replay counts agents by the size of their firm."""
    edges = [*SIZE_CLASSES.values(), np.inf]
    agents = [np.histogram(sizes, edges, weights=sizes)[0] for sizes in history.sizes.values()]
    shown = history.series[["largest_size", "mean_size", "mean_effort", "mean_utility"]]
    return Playback(
        tuple(history.sizes),
        tuple(SIZE_CLASSES),
        np.array(agents),
        LABELS.frame(shown),
        "The run, period by period",
        step_name="Period",
    )
