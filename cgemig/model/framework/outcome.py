"""An indicator in one economy: its formula in each cell, and the columns that these add up to."""

from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Flags
from cgemig.core.economy import ALL
from cgemig.core.where import Cells
from cgemig.model.framework.declared import Indicator, Item
from cgemig.model.framework.ledger import total
from cgemig.solver import Expression
from cgemig.solver.algebra import value


@dataclass(frozen=True, eq=False)
class Outcome:
    """With `weights`, the cells are averaged and not added. Each is filed under its item."""

    declared: Indicator
    cells: Cells
    items: tuple[str, ...]
    values: list[Expression]
    weights: list[Expression] | None = None

    def over(self, chosen: Flags) -> Expression:
        """This is the sum or the mean of some cells, as results.csv has it."""
        cells = np.flatnonzero(chosen)
        if self.weights is None:
            return total(self.values[i] for i in cells)
        weight = total(self.weights[i] for i in cells)
        if len(cells) == 1 or not value(weight):
            return total(self.values[i] for i in cells) / len(cells)
        return total(self.weights[i] * self.values[i] for i in cells) / weight

    def aimed_at(self, chosen: Flags, numeraire: Expression) -> Expression:
        """A target or a limit measures money at current prices against the numeraire."""
        return self.over(chosen) / numeraire if self.declared.nominal else self.over(chosen)


def items_of(item: Item, cells: Cells) -> tuple[str, ...]:
    match item:
        case "destination":
            return cells.destinations
        case "name":
            return tuple("|".join(k) if isinstance(k, tuple) else k or ALL for k in cells.keys)
        case "kind":
            return tuple(cell[0].kind for cell in cells.accounts)
        case "sector":
            return tuple(cell[-1].kind for cell in cells.accounts)
        case "account":
            return tuple(cell[-1].name for cell in cells.accounts)
        case "role":
            return tuple(cell[0].role.value for cell in cells.accounts)
    return (ALL,) * len(cells)
