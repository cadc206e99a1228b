"""`abm n-sector` shows one run of workers and firms, as figures, tables, charts and a replay."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cgemig.agents.lattice.torus import pictured_steps
from cgemig.agents.n_sector.map import EUROPE, FIRMS, KINDS, WORKERS, SectorMap
from cgemig.agents.n_sector.model import STRATEGIES, History, Parameters, simulate
from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Exhibit, Mark, Playback
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, amount, counted

__all__ = ["Parameters", "run"]

MOST_ROUTES_CHARTED = 12
STILL_MOVING = "Agents were still moving near the end, so this is no equilibrium."
WAGE, PROFIT = "output per worker", "output per firm"
OUTCOMES = {
    "wage": Label("Wage", WAGE),
    "profit": Label("Profit", PROFIT),
    "workers": Label("Workers", "workers", whole=True),
    "firms": Label("Firms", "firms", whole=True),
    "gross_product": Label("Gross product", "output"),
}
LABELS = {
    "period": Label("Period"),
    "sector": Label("Sector"),
    "route": Label("Route"),
    "last_move": Label("Last period with a move", whole=True, leads=True),
    "workers_moved": Label("Moves by workers", "moves", whole=True, leads=True),
    "firms_moved": Label("Moves by firms", "moves", whole=True, leads=True),
    "workers_moving": Label("Workers who move", "moves a period", whole=True),
    "firms_moving": Label("Firms that move", "moves a period", whole=True),
    "wage_spread": Label("Highest less lowest wage", WAGE, leads=True),
    "profit_spread": Label("Highest less lowest profit", PROFIT),
    "worker_cost": Label("A worker's cost of moving", "output"),
    "firm_cost": Label("A firm's cost of moving", "output"),
}


def run(parameters: Parameters, sectors: SectorMap = EUROPE) -> Exhibit:
    history = simulate(parameters, sectors, pictured_steps(parameters.steps))
    labels, routes = _labels(sectors), _moves(history, sectors, parameters)
    paths = sector_paths(history, sectors)
    savings = savings_by_strategy(history)
    movers = pd.DataFrame(history.movers, columns=KINDS).rename_axis("period")
    moving = movers.add_suffix("_moving")
    ends = pd.DataFrame(
        {
            f"{name}_{when}": path.iloc[row]
            for name, path in paths.items()
            for when, row in (("start", 0), ("end", -1))
        }
    )
    wide = pd.concat([path.add_prefix(f"{name}_") for name, path in paths.items()], axis=1)
    spread = pd.DataFrame(
        {"wage_spread": np.ptp(history.wages, 1), "profit_spread": np.ptp(history.profits, 1)}
    )
    marks = []
    if history.last_move and not _still_moving(history):
        marks.append(Mark(f"Last move: period {history.last_move}", history.last_move))
    charts = [
        *_route_charts(routes, labels),
        labels.chart("Moves in each period", moving, marks),
        *(
            labels.chart(f"{OUTCOMES[name].words} by sector", path, marks, y=name)
            for name, path in paths.items()
        ),
    ]
    tables = [
        labels.table("sectors", "Sectors at the start and the end", ends.rename_axis("sector")),
        labels.table("moves", "Costs and moves over the whole run", routes),
        labels.table("path", "Each period", wide.join(moving)),
    ]
    figures = {
        "last_move": history.last_move,
        **movers.sum().add_suffix("_moved"),
        **spread.iloc[-1],
        **wide.iloc[-1],
    }
    if parameters.strategy == "mixed":
        title = "Savings by strategy, less the mean of all agents"
        charts.append(labels.chart(title, savings))
        tables.append(labels.table("savings", title, savings))
        figures |= savings.iloc[-1].add_prefix("savings_lead_")
    return Exhibit(
        "n-sector",
        "Workers and firms in several sectors",
        figures={name: float(value) for name, value in figures.items()},
        tables=tuple(tables),
        charts=tuple(charts),
        notes=_notes(history, sectors, parameters),
        settings=parameters.model_dump(),
        playback=_playback(history, sectors, labels.frame(spread.join(moving))),
        summary=tuple(_summary(history, routes, spread)),
        labels=labels,
    )


def _labels(sectors: SectorMap) -> Labels:
    labels = Labels(LABELS | OUTCOMES)
    places = {name: f"in {name}" for name in sectors.names}
    for name, label in OUTCOMES.items():
        for ending, words in ({"start": "at the start", "end": "at the end"} | places).items():
            labels[f"{name}_{ending}"] = replace(label, words=f"{label.words} {words}")
    for strategy in STRATEGIES:
        words = strategy.replace("_", " ")
        labels[strategy] = Label(words.capitalize(), "output saved")
        labels[f"savings_lead_{strategy}"] = Label(
            f"Savings less the mean: {words}", "output saved"
        )
    return labels


def _summary(history: History, routes: pd.DataFrame, spread: pd.DataFrame) -> Iterator[str]:
    run, (first, last) = counted(len(spread) - 1, "period"), spread.iloc[[0, -1]].to_dict("records")
    if not history.last_move:
        yield f"Nobody moved in {run}."
        yield (
            f"The gap between the highest and lowest wage stayed at {amount(last['wage_spread'])}, "
            f"and that between profits at {amount(last['profit_spread'])}."
        )
        return
    for kind in KINDS:
        moves = routes[f"{kind}_moved"]
        if moves.any():
            yield (
                f"{kind.capitalize()} made {counted(moves.sum(), 'move')} in {run}. The busiest "
                f"route was {moves.idxmax()}, with {moves.max():,}."
            )
        else:
            yield f"No {kind} moved."
    if _still_moving(history):
        yield STILL_MOVING
    else:
        yield f"Nobody moved after period {history.last_move}."
    yield (
        f"The gap between the highest and lowest wage went from {amount(first['wage_spread'])} to "
        f"{amount(last['wage_spread'])}, and that between profits from "
        f"{amount(first['profit_spread'])} to {amount(last['profit_spread'])}."
    )


def _still_moving(history: History) -> bool:
    return history.last_move > 0.9 * (len(history.movers) - 1)


def _route_charts(routes: pd.DataFrame, labels: Labels) -> Iterator[Chart]:
    moves = routes[["workers_moved", "firms_moved"]]
    totals = moves.sum(axis=1).to_numpy()
    used = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
    if used.size:
        note = "Only the busiest routes are shown." if used.size > MOST_ROUTES_CHARTED else ""
        busiest = moves.iloc[used[:MOST_ROUTES_CHARTED]]
        yield labels.chart("Who went where, over the whole run", busiest, kind="bar", note=note)


def _playback(history: History, sectors: SectorMap, series: pd.DataFrame) -> Playback:
    """A state is a kind of agent in a sector."""
    steps, size = [0, *history.moves], len(sectors.names)
    moves = (
        np.column_stack([kind * size + origin, kind * size + destination, count])
        for kind, origin, destination, count in (rows.T for rows in history.moves.values())
    )
    return Playback(
        tuple(steps),
        tuple(f"{kind.capitalize()} in {name}" for kind in KINDS for name in sectors.names),
        history.counts[steps].reshape(len(steps), -1),
        series,
        "Who goes where, period by period",
        "The bars count who is in each sector. A thicker arrow stands for more moves.",
        "Period",
        (np.empty((0, 3), int), *moves),
        sectors.names * len(KINDS),
    )


def sector_paths(history: History, sectors: SectorMap) -> dict[str, pd.DataFrame]:
    """Each outcome has a row for each period and a column for each sector."""
    outcomes = {
        "wage": history.wages,
        "profit": history.profits,
        "workers": history.counts[:, WORKERS],
        "firms": history.counts[:, FIRMS],
        "gross_product": history.gross_product,
    }
    return {
        name: pd.DataFrame(values, columns=sectors.names).rename_axis("period")
        for name, values in outcomes.items()
    }


def savings_by_strategy(history: History) -> pd.DataFrame:
    return pd.DataFrame(history.savings, columns=STRATEGIES).rename_axis("period")


def _moves(history: History, sectors: SectorMap, p: Parameters) -> pd.DataFrame:
    costs = sectors.costs(p.worker_cost, p.firm_cost)
    start, end = np.nonzero(np.isfinite(costs[WORKERS]) & ~np.eye(costs.shape[1], dtype=bool))
    columns = {
        "worker_cost": costs[WORKERS, start, end],
        "firm_cost": costs[FIRMS, start, end],
        "workers_moved": history.flows[WORKERS, start, end],
        "firms_moved": history.flows[FIRMS, start, end],
    }
    routes = [f"{sectors.names[a]} to {sectors.names[b]}" for a, b in zip(start, end, strict=True)]
    return pd.DataFrame(columns, index=pd.Index(routes, name="route"))


def _notes(history: History, sectors: SectorMap, p: Parameters) -> tuple[str, ...]:
    agents = int(history.counts[0].sum())
    notes = [
        f"The figures are those of period {p.steps}. Each period {p.deciders(agents):,} of "
        f"{agents:,} agents decide."
    ]
    if _still_moving(history):
        notes.append(STILL_MOVING)
    unjoined = np.argwhere(np.triu(np.isinf(sectors.costs(p.worker_cost, p.firm_cost)[WORKERS])))
    if unjoined.size:
        pairs = listing(f"{sectors.names[a]} and {sectors.names[b]}" for a, b in unjoined)
        notes.append(f"No chain of rows in Costs joins these, so the way is closed: {pairs}.")
    unused = [
        name
        for name in ("worker_cost", "firm_cost")
        if name in p.model_fields_set
        and sectors.links
        and all(getattr(link, name) is not None for link in sectors.links)
    ]
    notes += [
        f"The {p.meanings()[name]} has no effect, as every row of Costs gives its own."
        for name in unused
    ]
    if (history.counts == 0).any():
        notes.append("A sector had no workers or no firms. Its incomes then count one of them.")
    return (*notes, *sectors.notices)
