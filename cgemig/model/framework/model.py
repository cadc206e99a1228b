"""The square system that the blocks of equations write into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cgemig.core.economy import ELASTICITIES, Economy
from cgemig.core.errors import InputError, Place, unknown
from cgemig.core.sam import Role
from cgemig.core.where import BadWhere, Cells, select
from cgemig.model.framework.declared import Exogenous, Indicator, Parameter, Unit
from cgemig.model.framework.flows import Flows
from cgemig.model.framework.ledger import Ledger
from cgemig.model.settings import ModelSettings
from cgemig.solver import Expression, SquareSystem, Variables
from cgemig.solver.algebra import value as pyomo_value
from cgemig.solver.system import Key

Expressions = Mapping[Any, Expression]


@dataclass(frozen=True, eq=False)
class Outcome:
    """An indicator's formula in each cell. With `weights`, cells are averaged and not added."""

    declared: Indicator
    cells: Cells
    values: list[Expression]
    weights: list[Expression] | None


@dataclass(frozen=True, eq=False)
class Bound:
    """Values that make no sense below zero. `fault` completes "<account> ..."."""

    values: Expressions
    fault: str


class Model(SquareSystem):
    """Prices and quantities are 1 in the base year, and money is a fraction of base GDP."""

    def __init__(
        self, economy: Economy, settings: ModelSettings, places: Mapping[str, Place]
    ) -> None:
        super().__init__()
        self.economy, self.settings = economy, settings
        self.base = Flows(economy.sam)
        self.ledger = Ledger(economy.sam)
        self.government = self.ledger.account_for(Role.GOVERNMENT)
        self.savings = self.ledger.account_for(Role.SAVINGS_INVESTMENT)
        self.abroad = self.ledger.account_for(Role.REST_OF_WORLD)
        self.parameters: dict[str, Parameter] = {}
        self.outcomes: dict[str, Outcome] = {}
        self.bounds: list[Bound] = []
        self.swaps: list[tuple[int, int]] = []
        self.glossary: dict[str, tuple[str, str]] = {}
        self.notices: list[str] = []
        self._places = places

    def __getitem__(self, name: str) -> Variables:
        if name not in self.blocks:
            raise InputError.at(Place(), unknown("variable or parameter", name, self.blocks))
        return self.blocks[name]

    def result(self, name: str) -> dict[Any, Expression]:
        """An indicator's formula in each of its cells, in the unit of results.csv."""
        if name not in self.outcomes:
            raise InputError.at(Place(), unknown("indicator within a year", name, self.outcomes))
        outcome = self.outcomes[name]
        return dict(zip(outcome.cells.keys, outcome.values, strict=True))

    def relative(self, name: str) -> dict[Any, Expression]:
        """An indicator over its base value, in each cell where that is not zero."""
        formulas = self.result(name)
        base = {key: pyomo_value(formula) for key, formula in formulas.items()}
        return {key: formula / base[key] for key, formula in formulas.items() if base[key]}

    def unknown(
        self,
        name: str,
        keys: Iterable[Key],
        ifpri: str,
        meaning: str,
        start: float | Mapping[Any, float] = 1.0,
        positive: bool = True,
    ) -> Variables:
        """A variable to solve for, with its entry in the manual."""
        self.glossary[name] = ifpri, meaning
        return self.variable(name, keys, start=start, positive=positive)

    def given(self, declared: Exogenous, base: Mapping[Any, float] | float) -> Variables:
        """The variables of an exogenous value, from its base value in each cell."""
        values = base if isinstance(base, Mapping) else {None: base}
        block = self.exogenous(
            declared.name, values, value=values, positive=declared.unit == Unit.INDEX
        )
        self.parameters[declared.name] = Parameter(
            declared,
            self.cells(values),
            np.array(list(values.values()), dtype=np.float64),
            {Unit.MONEY: self.base.gdp, Unit.RATE: 100.0}.get(declared.unit, 1.0),
            np.arange(block.leaves.start, block.leaves.stop),
        )
        return block

    def free(self, block: Variables, keys: Iterable[Key] | None = None) -> None:
        """Makes exogenous values unknowns, for equations of one's own to determine."""
        for key in block if keys is None else keys:
            block[key].fixed = False

    def swap(self, fix: Variables, free: Variables) -> None:
        self.swaps.append((fix.leaf(), free.leaf()))

    def report(
        self, declared: Indicator, values: Expression, weights: Expressions | None = None
    ) -> None:
        """`values` is one expression, or one for each key. Money is put back in the SAM's unit."""
        if declared.name in self.outcomes:
            raise InputError.at(Place(), f"there is already an indicator called {declared.name}.")
        by_key = values if isinstance(values, Mapping) else {None: values}
        scale = self.base.gdp if declared.unit.startswith("{money}") else 1.0
        self.outcomes[declared.name] = Outcome(
            declared,
            self.cells(by_key),
            [scale * value for value in by_key.values()],
            None if weights is None else [weights[key] for key in by_key],
        )

    def cells(self, keys: Iterable[Any]) -> Cells:
        """Keys are names of accounts, tuples of them, or None."""
        keys, known = tuple(keys), self.ledger.accounts
        named = [key if isinstance(key, tuple) else (key,) for key in keys]
        accounts = [tuple(known[name] for name in key if name in known) for key in named]
        return Cells.of_accounts(keys, accounts, self.economy)

    def chosen(self, setting: str, where: str, keys: Iterable[Any]) -> list[Any]:
        """The keys that a setting picks, in the `where` syntax."""
        cells, place = self.cells(keys), self.place_of(setting)
        try:
            picked = select(where, cells, self.economy)
        except BadWhere as fault:
            raise InputError.at(place, str(fault)) from None
        if where and not picked.any():
            raise InputError.at(place, f'"{where}" matches nothing that {setting} applies to.')
        return [key for key, is_picked in zip(cells.keys, picked, strict=True) if is_picked]

    def place_of(self, setting: str) -> Place:
        return self._places.get(setting, Place(f"The setting {setting}"))

    def elasticity(self, parameter: str, *names: str) -> float:
        """From the settings, else the data, else the default, which is then listed."""
        setting = getattr(self.settings, parameter.removeprefix("home_"), None)
        if setting is not None:
            return float(setting)
        accounts = [self.ledger.accounts[name] for name in names]
        found = self.economy.elasticity(parameter, *accounts)
        if found is not None:
            return found
        default = ELASTICITIES[parameter].default
        notice = f"Where the data give none, the {parameter} elasticity is {default:g}."
        if notice not in self.notices:
            self.notices.append(notice)
        return default
