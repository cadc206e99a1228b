"""The path of every exogenous value through the years."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from cgemig.cge.declared import Parameter
from cgemig.core.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Path:
    """A value in each year and cell is scale x driver + shift.

    The driver is the base value; for a value per head, that times the population over its base;
    and for a stock, the stock that the year inherits. So an amount added is exactly that amount,
    whatever the driver turns out to be. `shocked` marks what a Shocks sheet has touched.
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
class Plan:
    """Only values that leave their base have a path. Step 0 is the base year."""

    length: int
    paths: Mapping[str, Path] = field(default_factory=dict)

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
        return Plan(self.length, paths)

    def stock(self, name: str, step: int, inherited: Floats) -> Floats:
        """No shock reaches beyond the plan's end."""
        if name not in self.paths or step >= self.length:
            return inherited
        return self.paths[name].at(step, inherited)

    def value(self, parameter: Parameter, step: int, people: Floats | None = None) -> Floats:
        """`people` is each household's population over its base."""
        driver = parameter.base
        if parameter.per_head_of is not None and people is not None:
            driver = driver * np.append(people, 1.0)[parameter.per_head_of]
        path = self.paths.get(parameter.declared.name)
        return driver if path is None else path.at(step, driver)
