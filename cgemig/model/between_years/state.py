"""What one year hands to the next."""

from dataclasses import dataclass

from cgemig.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class People:
    """`owned` and `remitted` count workers by the labour market that pays them and the owner who
    gets the pay. The `shadow` counts are the people there would be, had they moved as in the
    baseline."""

    workers: Floats  # the labour force, by labour market
    persons: Floats  # by household
    owned: Floats
    remitted: Floats
    shadow_workers: Floats
    shadow_persons: Floats


@dataclass(frozen=True, eq=False)
class State:
    people: People
    capital: Floats  # by capital account and activity, in the SAM's unit at base prices
    land: Floats  # by land account, over its base
    public_capital: Floats  # by region
    agglomeration: Floats  # by region; this and the next multiply productivity
    congestion: Floats


@dataclass(frozen=True, eq=False)
class Moves:
    """A year's migration. It arrives the next year."""

    workers: Floats  # by route
    persons: Floats  # by leg: a route, and the household that its movers leave
