"""Workers migrate by imitation: one moves when more neighbours earn more than earn less.

Nobody knows the expected wage, yet the lattice settles near Harris and Todaro's equilibrium.

Reference: Espindola, Silveira and Penna, "A Harris-Todaro agent-based model to rural-urban
migration", section III.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cgemig.agents.lattice.exhibit import lattice_exhibit
from cgemig.agents.lattice.torus import History, Lattice, evolve, wins
from cgemig.core.arrays import Flags
from cgemig.core.exhibit import Exhibit
from cgemig.two_sector.markets import ONE_WORKER, Market, MinimumWageEconomy


class Parameters(Lattice, MinimumWageEconomy):
    """The defaults are the paper's, but for a = 0.1, which is fitted to its figure 3's speed."""

    def market_for(self, urban: float, rural: float) -> Market:
        """The paper's economy has a labour force of 1, whatever the size of the lattice."""
        return self.market(urban / self.L**2, rural / self.L**2)


def dissatisfied(pay: NDArray[Any], neighbours_pay: Sequence[NDArray[Any]] | NDArray[Any]) -> Flags:
    """This is the paper's rule. `neighbours_pay` has a row, shaped like `pay`, for each neighbour.

    A poorer neighbour adds one to satisfaction, a richer one takes one away, and a tie counts for
    nothing. A worker who reviews moves if the sum is negative.
    """
    satisfaction = np.zeros(pay.shape, np.min_scalar_type(-len(neighbours_pay) - 1))
    for other in neighbours_pay:
        satisfaction += (pay > other).view(np.int8) - (pay < other).view(np.int8)
    return satisfaction < 0


def simulate(parameters: Parameters) -> History:
    def movers(urban: Flags, market: Market, random: np.random.Generator) -> Flags:
        employed = urban & ~wins(parameters.draw_lots(random), market.unemployment)
        # The rule sees only who earns more, so a rank in one byte stands in for each wage.
        urban_rank = np.int8(2 + np.sign(market.urban_wage - market.rural_wage))
        # Flags are multiplied because np.where is many times slower on a random pattern.
        pay = urban_rank * employed.view(np.int8) + np.int8(2) * (~urban).view(np.int8)
        reviewing = wins(parameters.draw_lots(random), parameters.a)
        return reviewing & dissatisfied(pay, parameters.around(pay))

    return evolve(parameters, parameters.market_for, movers)


def run(parameters: Parameters) -> Exhibit:
    title, history = "Migration by imitation", simulate(parameters)
    common = lattice_exhibit(
        "imitation", title, parameters, history, parameters.market_for, parameters.w_m
    )
    return replace(common, notes=(*common.notes, ONE_WORKER))
