"""Land stays where it is, and changes only by a shock."""

from cgemig.core.sam import Role
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, gift, indicator_of
from cgemig.model.framework.model import Model
from cgemig.solver import Variables

LAND_SUPPLY = Exogenous(
    "land_supply",
    Unit.INDEX,
    "factor, region",
    "Land is neither accumulated nor worn out.",
    "QFS",
    POSITIVE,
    timing="stock",
    caveat=gift("land_supply", "Set its cost against them."),
    acts_on=("gdp",),
)
LAND = indicator_of(LAND_SUPPLY, "name")


def add_land(m: Model) -> Variables:
    return m.stock(LAND_SUPPLY, dict.fromkeys(m.base.names(Role.LAND), 1.0), LAND)
