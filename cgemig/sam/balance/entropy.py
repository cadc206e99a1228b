"""Balancing by minimum cross-entropy (Lemelin, Fofana and Cockburn 2013), solved by IPOPT.

Each free cell a is multiplied by a factor z > 0, chosen to

    minimise sum |a| (z log z - z + 1)   subject to balance, and to sum |a| z = sum |a|.

Under the second constraint the objective is the cross-entropy of the cells' new shares of the
grand total against their old ones. Locks may imply another grand total, so with locks it is left
free. The problem is strictly convex: its optimality conditions, a square system, have one solution.
"""

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.sam.balance.scaling import Conditions
from cgemig.solver import Relation, SolverSettings, SquareSystem, solve
from cgemig.solver.algebra import log


def least_cross_entropy(conditions: Conditions, keep_grand_total: bool) -> Floats:
    """The cells are balanced to IPOPT's tolerance."""
    free = np.flatnonzero(conditions.free)
    solved = conditions.independent()
    if not len(solved):
        return conditions.cells
    old = conditions.cells[free].tolist()
    locked = conditions.incidence @ np.where(conditions.free, 0.0, conditions.cells)
    required = (conditions.required - locked)[solved].tolist()
    sizes = conditions.sizes(conditions.cells)[solved].tolist()
    incidence = conditions.incidence[solved][:, free]
    cells_of = incidence.tolil()
    conditions_of = incidence.T.tolil()

    system = SquareSystem()
    factor = system.variable("factor", range(len(old)))
    price = system.variable("shadow_price", range(len(solved)), start=0.0, positive=False)
    declare = system.variable if keep_grand_total else system.exogenous
    level = declare("grand_total_price", positive=False)
    level().set_value(0.0)

    @system.equation(determines=factor, relative=False)
    def optimality(cell: int) -> Relation:
        """A cell grows with the shadow price of its receiver, and shrinks with its payer's."""
        sign = 1.0 if old[cell] > 0 else -1.0
        terms = zip(conditions_of.rows[cell], conditions_of.data[cell], strict=True)
        return log(factor[cell]) == level() + sum(sign * side * price[k] for k, side in terms)

    @system.equation(determines=price)
    def balance(k: int) -> Relation:
        """An account's receipts equal its payments, and its total if that is locked."""
        terms = zip(cells_of.rows[k], cells_of.data[k], strict=True)
        net = sum(side * old[cell] / sizes[k] * factor[cell] for cell, side in terms)
        return net == required[k] / sizes[k]

    if keep_grand_total:

        @system.equation(determines=level)
        def grand_total() -> Relation:
            """The cells, with negative ones counted as positive, add up as before."""
            total = sum(map(abs, old))
            return sum(abs(old[cell]) / total * factor[cell] for cell in factor) == 1

    cells = conditions.cells.copy()
    cells[free] *= solve(system, SolverSettings(predictor="off")).of(factor)
    return cells
