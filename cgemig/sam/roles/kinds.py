"""The broad kinds of account, and the payments that each kind makes and receives."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from cgemig.core.sam import FACTORS, MARGINS, TAXES, Role

Kind = IntEnum(
    "Kind",
    "ACTIVITY COMMODITY SECTOR MARGIN EXPORT FACTOR HOUSEHOLD ENTERPRISE GOVERNMENT TAX SAVINGS "
    "STOCKS WORLD TRANSFER",
    start=0,
)

# The roles of each kind. The first stands until more is known.
ROLES: dict[Kind, tuple[Role, ...]] = {
    Kind.ACTIVITY: (Role.ACTIVITY,),
    Kind.COMMODITY: (Role.COMMODITY,),
    Kind.SECTOR: (Role.SECTOR,),
    Kind.MARGIN: (Role.MARGIN, *MARGINS),
    Kind.EXPORT: (Role.EXPORT,),
    Kind.FACTOR: FACTORS,
    Kind.HOUSEHOLD: (Role.HOUSEHOLD,),
    Kind.ENTERPRISE: (Role.ENTERPRISE,),
    Kind.GOVERNMENT: (Role.GOVERNMENT,),
    Kind.TAX: TAXES,
    Kind.SAVINGS: (Role.SAVINGS_INVESTMENT,),
    Kind.STOCKS: (Role.STOCKS,),
    Kind.WORLD: (Role.REST_OF_WORLD,),
    Kind.TRANSFER: (Role.TRANSFER,),
}
KIND_OF = {role: kind for kind, roles in ROLES.items() for role in roles}

# How odd it is for the column to pay the row, from 0 (usual) to 9 (unheard of).
ODDNESS = (
    np.array(
        [
            # act com sec mar exp fac hh ent gov tax sav sto wor tra
            [4, 0, 9, 5, 0, 9, 1, 9, 3, 6, 5, 6, 2, 9],  # activity
            [0, 2, 0, 0, 1, 9, 0, 4, 0, 7, 0, 0, 0, 9],  # commodity
            [9, 9, 0, 0, 1, 9, 0, 4, 0, 7, 0, 0, 0, 9],  # sector
            [6, 0, 0, 9, 0, 9, 7, 9, 8, 9, 8, 9, 7, 9],  # margin
            [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 0, 9],  # export
            [0, 9, 0, 9, 9, 7, 6, 7, 4, 9, 9, 9, 1, 9],  # factor
            [6, 9, 6, 9, 9, 0, 1, 0, 0, 8, 6, 9, 0, 0],  # household
            [6, 9, 6, 9, 9, 0, 1, 1, 0, 8, 6, 9, 0, 0],  # enterprise
            [1, 1, 1, 9, 1, 1, 0, 0, 1, 0, 4, 9, 0, 0],  # government
            [0, 0, 0, 9, 0, 1, 0, 0, 3, 7, 4, 7, 3, 9],  # tax
            [5, 7, 5, 9, 9, 2, 0, 0, 0, 9, 2, 5, 0, 7],  # savings
            [9, 7, 7, 9, 9, 9, 5, 5, 5, 9, 0, 9, 7, 9],  # stocks
            [3, 0, 0, 7, 9, 1, 1, 1, 1, 4, 1, 7, 3, 0],  # world
            [9, 9, 9, 9, 9, 6, 0, 0, 0, 9, 7, 9, 0, 6],  # transfer
        ]
    )
    / 4
)

_GOODS = (Kind.COMMODITY, Kind.SECTOR)
_PRODUCERS = (Kind.ACTIVITY, Kind.SECTOR)
_PRIVATE = (Kind.HOUSEHOLD, Kind.ENTERPRISE)


@dataclass(frozen=True)
class Need:
    """An account of this kind pays, or receives, at least this share to or from these partners."""

    kind: Kind
    pays: bool
    partners: tuple[Kind, ...]
    share: float
    cost: float = 2.0


NEEDS = (
    Need(Kind.ACTIVITY, True, (Kind.FACTOR,), 0.03),
    Need(Kind.ACTIVITY, False, (Kind.COMMODITY, Kind.EXPORT), 0.3),
    Need(Kind.COMMODITY, True, (Kind.ACTIVITY, Kind.WORLD), 0.3),
    Need(Kind.SECTOR, True, (Kind.FACTOR, Kind.WORLD), 0.05),
    Need(Kind.SECTOR, True, (Kind.FACTOR,), 0.01, 1.0),
    Need(Kind.MARGIN, True, _GOODS, 0.95, 4.0),
    Need(Kind.MARGIN, False, (*_GOODS, Kind.EXPORT), 0.9),
    Need(Kind.EXPORT, False, (Kind.WORLD,), 0.95),
    Need(Kind.FACTOR, False, _PRODUCERS, 0.5),
    Need(Kind.FACTOR, True, (*_PRIVATE, Kind.WORLD), 0.1),
    Need(Kind.HOUSEHOLD, True, (*_GOODS, Kind.ACTIVITY), 0.2),
    Need(Kind.HOUSEHOLD, False, (Kind.FACTOR, Kind.ENTERPRISE), 0.3),
    Need(Kind.HOUSEHOLD, False, (Kind.FACTOR,), 0.05, 1.0),
    Need(Kind.ENTERPRISE, False, (Kind.FACTOR,), 0.1),
    Need(Kind.ENTERPRISE, True, (*_PRIVATE, Kind.SAVINGS, Kind.TRANSFER), 0.1),
    Need(Kind.GOVERNMENT, False, (Kind.TAX, *_PRODUCERS, Kind.COMMODITY), 0.1, 0.7),
    Need(Kind.GOVERNMENT, True, _GOODS, 0.05, 1.0),
    Need(Kind.TAX, True, (Kind.GOVERNMENT,), 0.9, 4.0),
    Need(Kind.SAVINGS, True, (*_GOODS, Kind.STOCKS, Kind.SAVINGS), 0.4),
    Need(Kind.SAVINGS, False, (*_PRIVATE, Kind.SAVINGS), 0.1, 1.0),
    Need(Kind.STOCKS, False, (Kind.SAVINGS,), 0.9),
    Need(Kind.WORLD, False, _GOODS, 0.3),
    Need(Kind.WORLD, True, (*_GOODS, Kind.EXPORT, Kind.ACTIVITY), 0.1),
    Need(Kind.WORLD, True, (*_PRIVATE, Kind.GOVERNMENT, Kind.SAVINGS, Kind.FACTOR), 0.001, 0.3),
)
RARITY = {Kind.EXPORT: 0.6, Kind.TRANSFER: 0.6, Kind.MARGIN: 0.2, Kind.STOCKS: 0.1}
USUALLY_ONE = [Kind.GOVERNMENT, Kind.SAVINGS, Kind.WORLD]
ALWAYS_PRESENT = {Kind.FACTOR, Kind.HOUSEHOLD}
