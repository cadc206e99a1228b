"""What the list of persons takes from the model: each account's people, welfare and incomes, and
the prices of what it buys."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from cgemig.analysis.distribution.persons import Growth, Households
from cgemig.core.arrays import Flags, Floats
from cgemig.core.distribution import INCOME, SPENDING
from cgemig.model.framework.calibrated import Calibrated
from cgemig.model.framework.ledger import total
from cgemig.solver import Expression

NEGLIGIBLE = 1e-9  # of an account's income


class GrowthOfAccounts:
    """Each figure is over its value in the base year, as a formula or in a year's numbers."""

    def __init__(self, calibrated: Calibrated) -> None:
        self._calibrated, formulas = calibrated, calibrated.formulas
        cells, survey = calibrated.outcomes["welfare"].cells, calibrated.economy.survey
        people, welfare = formulas.result("population"), formulas.result("welfare")
        sources, groups = (
            list(survey.parts(p).values()) if survey else [] for p in (INCOME, SPENDING)
        )
        self._shape = len(cells), len(sources) + 1
        self._formulas = [
            *(people[h] for h in cells.keys),
            *(welfare[h] for h in cells.keys),
            *(income for h in cells.keys for income in self._incomes(h, sources)),
            *self._prices(groups),
        ]
        self._graph = formulas.graph_of(self._formulas)
        self._base = self._graph.evaluate(calibrated.system.start)
        base = self._split(self._base)
        classes = tuple(accounts[0].kind for accounts in cells.accounts)
        self.households = Households(cells.keys, cells.regions, classes, base.people, base.welfare)

    def at(self, values: Floats) -> Growth:
        return self._split(self._graph.evaluate(values) / self._base)

    @cached_property
    def as_formulas(self) -> Growth:
        return self._split(np.fromiter(self._formulas, object) / self._base)

    def _split(self, figures: Any) -> Growth:
        count, sources = self._shape
        people, welfare, incomes, prices = np.split(
            figures, np.cumsum([count, count, count * sources])
        )
        return Growth(people, welfare, incomes.reshape(self._shape), prices)

    def _incomes(self, household: str, sources: list[tuple[str, ...]]) -> list[Expression]:
        """A household's income from each source, and from all others. One that it lacks in the
        base year stands for its whole income."""
        if not sources:
            return [1.0]
        paid, (factors, in_base) = self._calibrated.payments, self._factors
        names = [account.name for account in paid.accounts]
        own = np.flatnonzero(paid.receivers == names.index(household))
        bases, prices, quantities = paid.bases[own], paid.prices[own], paid.quantities[own]
        base = bases * in_base[prices] * in_base[quantities]

        def income(chosen: Flags) -> Expression:
            counted = (
                chosen if base[chosen].sum() > NEGLIGIBLE * base.sum() else np.ones_like(chosen)
            )
            return total(
                float(bases[i]) * factors[prices[i]] * factors[quantities[i]]
                for i in np.flatnonzero(counted)
            )

        return list(map(income, _with_rest([names[i] for i in paid.payers[own]], sources)))

    @cached_property
    def _factors(self) -> tuple[list[Expression], Floats]:
        calibrated, name = self._calibrated, "factors of payments"
        return calibrated.formulas[name], calibrated.read(name, calibrated.system.start)

    def _prices(self, groups: list[tuple[str, ...]]) -> list[Expression]:
        """What households pay for each group, and for all other goods. One that they do not buy
        stands for all goods."""
        if not groups:
            return [1.0]
        prices = self._calibrated.outcomes["household_price"]
        return [
            self._calibrated.formulas.over(prices, chosen if chosen.any() else ~chosen)
            for chosen in _with_rest(list(prices.cells.keys), groups)
        ]


def _with_rest(names: list[str], parts: Iterable[tuple[str, ...]]) -> list[Flags]:
    """Flags for the names in each part, and then for those in none."""
    chosen = [np.isin(names, part) for part in parts]
    return [*chosen, ~np.any(chosen, axis=0)]
