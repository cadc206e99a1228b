"""Capital wears out, and new capital goes where returns are high (eqs 12 to 14 and 18)."""

import numpy as np

from cgemig.core.arrays import Floats, ratio, sum_by
from cgemig.core.errors import InputError
from cgemig.core.sam import Role
from cgemig.core.where import Cells
from cgemig.model.between_years.settings import DynamicSettings
from cgemig.model.framework.declared import POSITIVE, Exogenous, Parameter, Unit
from cgemig.model.framework.equilibrium import Equilibrium
from cgemig.model.framework.model import Model

ASSUMED_RETURN = 0.15

CAPITAL_STOCK = Exogenous(
    "capital_stock",
    Unit.MONEY,
    "factor, sector, region",
    "Private capital.",
    "QF, QFS",
    POSITIVE,
    timing="stock",
)
PUBLIC_CAPITAL = Exogenous(
    "public_capital",
    Unit.MONEY,
    "region",
    "Infrastructure; per head, it raises productivity.",
    limits=POSITIVE,
    may_be_zero=True,
    timing="stock",
)
LAND_SUPPLY = Exogenous(
    "land_supply",
    Unit.INDEX,
    "factor, region",
    "Land is neither accumulated nor worn out.",
    "QFS",
    POSITIVE,
    timing="stock",
)


class Capital:
    def __init__(self, m: Model, settings: DynamicSettings) -> None:
        self.m, self.settings = m, settings
        self.notices: list[str] = []
        accounts, land = m.base.names(Role.CAPITAL), m.base.names(Role.LAND)
        in_use = m.outcomes["factor_demand"].cells.keys
        self._used = np.flatnonzero([f in accounts for f, _ in in_use])
        keys = [in_use[i] for i in self._used]
        self._account = np.array([accounts.index(f) for f, _ in keys], dtype=np.intp)
        self._supply = [m["factor_supply"].leaf(f) for f in accounts]
        self._land = [m["factor_supply"].leaf(f) for f in land]
        self._fixed = np.array([key in m["rent"] for key in keys], dtype=np.bool_)
        self._allocation = [m["factor_allocation"].leaf(key) for key in keys if key in m["rent"]]
        self._price = [
            m["rent"].leaf(key) if key in m["rent"] else m["wage"].leaf(key[0]) for key in keys
        ]

        earned = {f: m.base.received_by(f, Role.ACTIVITY) for f in accounts}
        self._earnings = m.base.gdp * np.array([earned[f][a] for f, a in keys])
        self.base = self._earnings * self._stock_per_earnings()
        self.regions = Cells.of_regions(region.name for region in m.economy.regions)
        invested = m.parameters["public_investment"]
        self.base_public = self._by_region(invested.base) / self._upkeep(
            settings.public_capital_growth
        )
        self.parameters = (
            Parameter(CAPITAL_STOCK, m.cells(keys), self.base),
            Parameter(PUBLIC_CAPITAL, self.regions, self.base_public),
            Parameter(LAND_SUPPLY, m.cells(land), np.ones(len(land))),
        )

    def _upkeep(self, growth: float) -> float:
        """The investment that a unit of stock needs to grow at this rate."""
        if not self.settings.depreciation + growth:
            raise InputError.at(
                self.m.place_of("depreciation"),
                "with no depreciation, capital_growth and public_capital_growth must be above 0.",
            )
        return self.settings.depreciation + growth

    def _stock_per_earnings(self) -> float:
        """One return on all base capital, at which base investment gives the stated growth."""
        invested = self.m.base.gdp * float(self.m.parameters["private_investment"].base.sum())
        if invested > 0 and self._earnings.size:
            return (
                invested / self._upkeep(self.settings.capital_growth) / float(self._earnings.sum())
            )
        if self._earnings.size:
            self.notices.append(
                f"The SAM has no private investment, so capital is valued at a return of "
                f"{ASSUMED_RETURN:.0%}, and wears out from year to year."
            )
        return 1 / ASSUMED_RETURN

    def _by_region(self, public_investment: Floats) -> Floats:
        """An economy with no base investment has no cells of public investment at all."""
        if not public_investment.size:
            return np.zeros(len(self.regions))
        return self.m.base.gdp * public_investment

    def put(self, capital: Floats, land: Floats, given: Floats) -> None:
        """Writes the stocks into the within-year model's values."""
        count = len(self._supply)
        supply = sum_by(self._account, capital, count) / sum_by(self._account, self.base, count)
        given[self._supply] = supply
        given[self._allocation] = (capital / self.base / supply[self._account])[self._fixed]
        given[self._land] = land

    def in_place(self, capital: Floats, year: Equilibrium) -> Floats:
        """Where the stock lies once the year is solved: mobile capital has moved to its users."""
        use = year.outcome("factor_demand")[0][self._used] / self._earnings * self.base
        count = len(self._supply)
        owned_per_used = sum_by(self._account, capital, count) / sum_by(self._account, use, count)
        return np.where(self._fixed, capital, use * owned_per_used[self._account])

    def next_private(self, capital: Floats, year: Equilibrium) -> Floats:
        """Each activity's part of new capital is its part of the stock, tilted by its return."""
        if not capital.size:
            return capital
        stock, returns = self.in_place(capital, year), year.values[self._price]
        tilt = 1 + self.settings.capital_mobility * (
            returns / np.average(returns, weights=stock) - 1
        )
        claim = stock * np.maximum(tilt, 0.0)
        invested = float(year.outcome("private_investment")[0][0])
        return stock * (1 - self.settings.depreciation) + invested * ratio(claim, claim.sum())

    def next_public(self, stock: Floats, public_investment: Floats) -> Floats:
        return stock * (1 - self.settings.depreciation) + self._by_region(public_investment)
