"""Workers make a logit choice between the wage gap and the neighbours' pull, as in Ising's model.

Reference: Silveira, Espindola and Penna, "An agent-based model to rural-urban migration
analysis", sections 3 and 4.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import Field
from scipy.special import expit

from cgemig.agents.lattice.clusters import CLUSTER_LABELS, cluster_figures
from cgemig.agents.lattice.exhibit import lattice_exhibit
from cgemig.agents.lattice.torus import History, Lattice, Steps, Tail, evolve, wins
from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.core.exhibit import Exhibit
from cgemig.core.labelled import Labels
from cgemig.core.labels import Label, per_cent
from cgemig.core.options import Weight
from cgemig.two_sector.markets import EfficiencyWageEconomy, Market


class Parameters(Lattice, EfficiencyWageEconomy):
    steps: Steps = 125
    tail: Tail = 0.16
    k: Weight = Field(default=1.0, description="the weight on the gap in expected wages")
    J: Weight = Field(default=1.0, description="the weight on being where the neighbours are")
    beta: float = Field(
        default=2.0, ge=0, description="how alike workers are; at 0 they toss a coin"
    )


def moving_chance(
    wage_gain: Floats, neighbour_gain: Floats | Ints, k: float, J: float, beta: float
) -> Floats:
    """A worker who reviews moves with this chance, by the paper's rule (eqs 18 and 20).

    `wage_gain` is the expected wage at the destination less that at home. `neighbour_gain` is
    the number of neighbours at the destination less the number at home.
    """
    with np.errstate(over="ignore"):  # an infinite gain is a certain move
        return np.asarray(expit(beta * (k * wage_gain + J * neighbour_gain)), dtype=np.float64)


def simulate(parameters: Parameters) -> History:
    # Workers differ only in their sector and their number of urban neighbours, so the rule is
    # worked out once for each such kind, and looked up.
    most = int(parameters.neighbours)
    towards_town = np.repeat([1.0, -1.0], most + 1)
    urban_majority = np.tile(2 * np.arange(most + 1) - most, 2)

    def movers(urban: Flags, market: Market, random: np.random.Generator) -> Flags:
        chances = parameters.a * moving_chance(
            towards_town * market.wage_gap,
            towards_town * urban_majority,
            parameters.k,
            parameters.J,
            parameters.beta,
        )
        kind = np.int8(most + 1) * urban.view(np.int8)  # far quicker than np.where
        for neighbour in parameters.around(urban.view(np.int8)):
            kind += neighbour
        # One lot settles both whether a worker reviews and whether the review ends in a move.
        lots = parameters.draw_lots(random)
        moving = wins(lots, parameters.a)
        reviewers = np.flatnonzero(moving)
        moving.ravel()[reviewers] = wins(lots.take(reviewers), chances.take(kind.take(reviewers)))
        return moving

    return evolve(parameters, parameters.market, movers)


def run(parameters: Parameters) -> Exhibit:
    history = simulate(parameters)
    common = lattice_exhibit(
        "ising", "Migration with social pull", parameters, history, parameters.market
    )
    start, end = (cluster_figures(parameters, urban) for urban in (history.first, history.last))
    labels = Labels(
        {**common.labels, **CLUSTER_LABELS},
        magnetisation=Label("Urban less rural share (magnetisation)", "% of all workers"),
        rural_share=Label("Rural share", "% of all workers"),
        start=Label("At the start"),
        end=Label("At the end"),
    )
    clusters = labels.figures_table(
        "clusters",
        "Clusters",
        pd.DataFrame({"start": start, "end": end}).rename_axis("figure"),
        "A cluster is a group of workers in one sector whose sites touch.",
    )
    rural = history.series.set_index("income_per_head")["urban_share"].rsub(1)
    transition = labels.chart(
        "The rural share against income", rural.to_frame("rural_share"), kind="scatter"
    )
    alike = (
        f"At the end {per_cent(end['like_neighbours'])} of a worker's neighbours were in the same "
        f"sector, against {per_cent(start['like_neighbours'])} at the start."
    )
    return replace(
        common,
        figures={**common.figures, "magnetisation": 2 * common.figures["urban_share"] - 1, **end},
        tables=(clusters, *common.tables),
        charts=(*common.charts, transition),
        notes=(*common.notes, "The paper publishes no parameters: the defaults are fitted to it."),
        summary=(*common.summary, alike),
        labels=labels,
    )
