"""This rule says when a worker or a firm moves to another sector.

The n-sector model and the CGE's agent layer both call these functions. Equation numbers are those
of Oehlinger (2008), An n-Sector Migration Simulation, Vienna University of Technology.
"""

import numpy as np

from cgemig.core.arrays import Flags, Floats

# Ten wages of 0.1 equal a cost of 1, however their sum is rounded.
ROUNDING = 1e-9


def lifetime_income(income: Floats, beta: float, horizon: int) -> Floats:
    """An income that is expected to last `horizon` periods has this present value (eq. 18)."""
    return income * float(np.sum(beta ** np.arange(horizon, dtype=np.float64)))


def exceeds(amount: Floats, cost: Floats | float) -> Flags:
    """The amount must be above the cost by more than rounding error."""
    return amount > cost * (1 + ROUNDING)


def chooses_to_move(
    gain: Floats, savings: Floats, cost: Floats | float, beta: float, horizon: int
) -> Flags:
    """The gain a period must repay the cost (eq. 16), and savings must cover it (eq. 17)."""
    return exceeds(lifetime_income(gain, beta, horizon), cost) & exceeds(savings, cost)
