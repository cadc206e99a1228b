"""The path of every exogenous value through the years."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cgemig.core.arrays import Flags, Floats, ratio
from cgemig.core.errors import NoSolution
from cgemig.model.framework.declared import Parameter


@dataclass(frozen=True, eq=False)
class Path:
    """A value in each year and cell is scale x driver + shift.

    The driver is the base value, or for a value per head, that times the population over its base.
    So an amount added is exactly that amount, whatever the driver turns out to be. `shocked` marks
    what a Shocks sheet has touched.
    """

    scale: Floats
    shift: Floats
    shocked: Flags

    @classmethod
    def unchanged(cls, years: int, cells: int) -> "Path":
        shape = years, cells
        return cls(np.ones(shape), np.zeros(shape), np.zeros(shape, dtype=np.bool_))

    def copy(self) -> "Path":
        return Path(self.scale.copy(), self.shift.copy(), self.shocked.copy())

    def at(self, step: int | slice, driver: Floats) -> Floats:
        return self.scale[step] * driver + self.shift[step]


@dataclass(frozen=True, eq=False)
class StockChange:
    """A stock is not known until its year comes, so a shock to it waits as a rule, not a path.

    The cells become scale x stock + amount. An amount that `is_total` is shared by size.
    """

    name: str
    cells: Flags
    first: int
    stop: int
    scale: float
    amount: float
    is_total: bool
    description: str

    def applied(self, stock: Floats) -> Floats:
        size = stock[self.cells] if stock[self.cells].any() else np.ones(self.cells.sum())
        shares = ratio(size, size.sum()) if self.is_total else 1.0
        after = stock.copy()
        after[self.cells] = self.scale * stock[self.cells] + self.amount * shares
        return after


@dataclass(frozen=True, eq=False)
class Plan:
    """Only values that leave their base have a path. Step 0 is the base year."""

    length: int
    paths: Mapping[str, Path] = field(default_factory=dict)
    stocks: tuple[StockChange, ...] = ()

    def editable(self, *parameters: Parameter) -> "Plan":
        """A plan with its own copies of these parameters' paths, which its maker may fill in."""
        paths = dict(self.paths)
        for parameter in parameters:
            name = parameter.declared.name
            paths[name] = (
                self.paths[name].copy()
                if name in self.paths
                else Path.unchanged(self.length, len(parameter.cells))
            )
        return replace(self, paths=paths)

    def stock(self, name: str, step: int, inherited: Floats) -> Floats:
        """No shock reaches beyond the plan's end."""
        stock = inherited
        for change in self.stocks:
            if change.name == name and change.first <= step < change.stop:
                before, stock = stock, change.applied(stock)
                if change.amount < 0 and (stock[change.cells] <= 0).any():
                    raise NoSolution(
                        f"{change.description}, but there is only "
                        f"{before[change.cells].sum():,.6g} to take it from."
                    )
        return stock

    def value(self, parameter: Parameter, step: int, people: Floats | None = None) -> Floats:
        """`people` is each household's population over its base."""
        driver = parameter.base
        if parameter.per_head_of is not None and people is not None:
            driver = driver * np.append(people, 1.0)[parameter.per_head_of]
        path = self.paths.get(parameter.declared.name)
        return driver if path is None else path.at(step, driver)
