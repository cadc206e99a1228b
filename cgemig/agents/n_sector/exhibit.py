"""`abm n-sector`: one run of workers and firms among sectors, as figures, tables and charts."""

import numpy as np
import pandas as pd

from cgemig.agents.lattice.torus import pictured_steps
from cgemig.agents.n_sector.map import EUROPE, FIRMS, KINDS, WORKERS, SectorMap
from cgemig.agents.n_sector.model import STRATEGIES, History, Parameters, simulate
from cgemig.core.errors import listing
from cgemig.core.exhibit import Chart, Exhibit, Playback, Table

__all__ = ["Parameters", "run"]


def run(parameters: Parameters, sectors: SectorMap = EUROPE) -> Exhibit:
    history = simulate(parameters, sectors)
    paths = sector_paths(history, sectors)
    savings = savings_by_strategy(history)
    movers = pd.DataFrame(history.movers, columns=KINDS).rename_axis("period")
    summary = pd.DataFrame(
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
    charts = [
        Chart.of(f"{name.replace('_', ' ').capitalize()} by sector", path, "period", name)
        for name, path in paths.items()
    ]
    charts.append(Chart.of("Moves", movers, "period", "agents"))
    tables = [
        Table.of(
            "sectors", "Sectors at the start and the end", summary.rename_axis("sector"), "", 4
        ),
        Table.of(
            "moves", "Costs and moves over the whole run", _moves(history, sectors, parameters)
        ),
        Table.of("path", "Each period", wide.join(movers.add_suffix("_moving")), decimals=4),
    ]
    figures = {
        "last_move": history.last_move,
        **movers.sum().add_suffix("_moved"),
        **spread.iloc[-1],
        **wide.iloc[-1],
    }
    if parameters.strategy == "mixed":
        title = "Savings by strategy, less the mean of all agents"
        charts.append(Chart.of(title, savings, "period", "savings"))
        tables.append(Table.of("savings", title, savings))
        figures |= savings.iloc[-1].add_prefix("savings_lead_")
    steps = sorted(pictured_steps(parameters.steps))
    return Exhibit(
        "n-sector",
        "Workers and firms in several sectors",
        figures={name: float(value) for name, value in figures.items()},
        tables=tuple(tables),
        charts=tuple(charts),
        notes=_notes(history, sectors, parameters),
        settings=parameters.model_dump(),
        playback=Playback(
            tuple(steps),
            tuple(f"{kind} in {name}" for kind in KINDS for name in sectors.names),
            history.counts[steps].reshape(len(steps), -1),
            spread.join(movers.add_suffix("_moving")),
        ),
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
        f"{agents:,} agents decide. last_move is the last period with a move, or 0."
    ]
    if history.last_move > 0.9 * p.steps:
        notes.append("Agents were still moving near the end, so this is no equilibrium.")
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
    notes += [f"{name} has no effect, as every row of Costs gives its own." for name in unused]
    if (history.counts == 0).any():
        notes.append("A sector had no workers or no firms. Its incomes then count one of them.")
    return tuple(notes)
