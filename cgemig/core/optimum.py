"""What the search for the best policy found, and what one more unit of an instrument would add."""

from dataclasses import dataclass

from cgemig.core.arrays import Floats
from cgemig.core.economy import ALL
from cgemig.core.scenario import Choice, Limit


def named(*parts: str) -> str:
    return ", ".join(part for part in parts if part not in (ALL, ""))


@dataclass(frozen=True)
class Objective:
    """Its values are in `unit`. A `label` says in words what it is."""

    name: str
    label: str
    unit: str
    is_minimised: bool


@dataclass(frozen=True)
class Amount:
    """This is added to an instrument in the cells of `where`, from the year `start`.

    `marginal` is the objective's slope in it, and `net_of_limits` adds what it does to the limits
    that bind, at their shadow prices. `today` and `equal` are what it would be under those
    two splits of its row's sum, and `bound` names the one that it lies on, if any.
    """

    instrument: str
    unit: str
    where: str
    region: str
    item: str
    year: str
    start: int
    is_flow: bool  # money or people in each year, and not once
    value: float
    marginal: float
    net_of_limits: float
    today: float
    equal: float
    bound: str

    @property
    def cell(self) -> str:
        """An account's name may hold its region already."""
        return named(*([] if self.region in self.item.split("-") else [self.region]), self.item)


@dataclass(frozen=True)
class Constraint:
    """A limit or a total that binds has a shadow price: the `gain` from easing it by one unit."""

    row: Choice | Limit
    is_total: bool
    bound: float
    reached: float
    binds: bool
    gain: float


@dataclass(frozen=True)
class Trial:
    """A start, or a split to compare with, gave this value of the objective."""

    label: str
    value: float
    remark: str
    iterations: int = 0
    agrees: bool = False  # whether a start converged to the choice, or to one as good


@dataclass(frozen=True)
class Optimum:
    """`doubt` says why this may fall short of an optimum, if the search did not end well."""

    scenario: str
    objective: Objective
    value: float
    amounts: tuple[Amount, ...]
    constraints: tuple[Constraint, ...]
    alternatives: tuple[Trial, ...]
    starts: tuple[Trial, ...]
    paths: int
    doubt: str = ""

    @property
    def labels(self) -> list[str]:
        """An amount's instrument and where are named only if that is needed to tell it apart."""
        short = [named(a.cell, a.year) for a in self.amounts]
        instruments = {a.instrument for a in self.amounts}
        if len(instruments) == 1 and len(set(short) - {""}) == len(short):
            return short
        return [
            f"{a.instrument.replace('_', ' ')}{a.where and f' ({a.where})'} "
            + (f"from {a.start}" if a.year == ALL else f"in {a.year}")
            for a in self.amounts
        ]


@dataclass(frozen=True, eq=False)
class Returns:
    """One more `unit` of a parameter adds `values` to the objective: a row for each year, and a
    column for each cell, which lies in one of `regions` and is called one of `items`."""

    parameter: str
    unit: str
    objective: Objective
    regions: tuple[str, ...]
    items: tuple[str, ...]
    values: Floats
