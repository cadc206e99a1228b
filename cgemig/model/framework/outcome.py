"""An indicator in one economy: its cells, and the columns that these add up to."""

from dataclasses import dataclass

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
