"""An indicator in one economy: its cells, and the columns that these add up to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Sparse
from cgemig.core.economy import ALL
from cgemig.core.where import Cells
from cgemig.model.framework.declared import Indicator, Item


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each cell is filed under its item. Those of a mean have weights, and others are added."""

    declared: Indicator
    cells: Cells
    items: tuple[str, ...]
    is_mean: bool = False

    @cached_property
    def columns(self) -> tuple[tuple[str, ...], tuple[str, ...], Sparse | None]:
        """Each column has a region and an item. A matrix adds the cells up to the columns, unless
        each cell is one."""
        found: dict[tuple[str, str], int] = {}
        places = zip(self.cells.regions, self.items, strict=True)
        column = [found.setdefault(place, len(found)) for place in places]
        adding = None
        if len(found) < len(column):
            adding = sparse.csr_array((np.ones(len(column)), column, np.arange(len(column) + 1)))
        return tuple(region for region, _ in found), tuple(item for _, item in found), adding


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
