"""The model as a list of blocks, calibrated and translated once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.core.economy import Economy
from cgemig.core.errors import InputError, Place, listing
from cgemig.core.garbage import without_garbage_collection
from cgemig.core.sam import Role, Sam
from cgemig.model.blocks import (
    closures,
    factors,
    government,
    households,
    incomes,
    investment,
    labour,
    macro,
    pooling,
    prices,
    production,
    trade,
)
from cgemig.model.framework.model import Model
from cgemig.model.settings import ModelSettings
from cgemig.solver import Closure, Expression, Translated, diagnosis
from cgemig.solver.closure import Problem
from cgemig.solver.graph import Graph

Block = Callable[[Model], None]
BASE_TOLERANCE = 1e-6
TOPICS = (
    production,
    pooling,
    factors,
    labour,
    trade,
    incomes,
    households,
    government,
    investment,
    macro,
    closures,
    prices,
)


def write_equations(m: Model, new_owners: set[tuple[str, str]]) -> labour.Unemployment:
    """Each block posts its payments to the ledger; those that add up an account come last."""
    m.exogenous("people", m.base.names(Role.HOUSEHOLD), positive=True)
    market = prices.add_prices(m)
    factor_prices = factors.add_factor_prices(m)
    made = production.add_production(m, market, factor_prices)
    jobless = labour.add_wage_setting(m, market, factor_prices)
    used, pay = factors.add_factor_markets(m, factor_prices, made.factor_use, jobless.in_work)
    labour.report_labour(m, factor_prices, jobless, made.factor_use, used, pay)
    pools = pooling.add_pools(m)
    traded = trade.add_trade(m, market, pools)
    incomes.add_factor_incomes(m, market, new_owners)
    budgets = incomes.add_private_budgets(m, market)
    consumed = households.add_households(m, market, pools, budgets.spending)
    pooling.add_pooling(m, pools, made, consumed.home_demand)
    public = government.add_government_spending(m, market)
    invested = investment.add_investment(m, market)

    incomes.add_private_incomes(m, budgets)
    trade.add_commodity_markets(m, traded)
    government.add_government_budget(
        m, market, public, invested.public_value, made.subsidy_accounts
    )
    macro.add_balances(m, market, consumed.value, public, invested)
    macro.add_numeraire(m, market, traded, consumed)
    closures.apply_closures(m, public, invested)
    macro.report_gdp(m, made, consumed, public, invested)
    return jobless


@dataclass(frozen=True, eq=False)
class Calibrated:
    """A model that is ready to solve. From here on only numbers are passed."""

    model: Model
    system: Translated
    closure: Closure
    base_unemployment: Mapping[str, float]
    reports: Graph  # every outcome's values, then its weights
    spans: Mapping[str, slice]
    bounds: Graph

    def objection(self, values: Floats) -> str:
        """Names what is negative and must not be, where the equations alone allow it."""
        levels, first = self.bounds.evaluate(values), 0
        for bound in self.model.bounds:
            keys = list(bound.values)
            negative = np.flatnonzero(~(levels[first : first + len(keys)] > -1e-12))
            if negative.size:
                named = (keys[i] if isinstance(keys[i], tuple) else [keys[i]] for i in negative)
                return f"{listing(map(' of '.join, named))} {bound.fault}"
            first += len(keys)
        return ""

    def solved_sam(self, values: Floats) -> Sam:
        graph, rows, columns, bases, price, quantity = self._payments
        found = graph.evaluate(values)
        amounts = self.model.base.gdp * bases * found[price] * found[quantity]
        accounts = tuple(self.model.ledger.accounts.values())
        sam = Sam.from_positions(accounts, rows, columns, amounts)
        # Accounts opened for taxes that the base year lacks are left out while nothing uses them.
        turnover = abs(sam.matrix).sum(axis=1)
        kept = np.flatnonzero(
            (np.arange(len(accounts)) < len(self.model.economy.sam.accounts)) | (turnover > 0)
        )
        return Sam(tuple(accounts[i] for i in kept), sam.matrix[kept][:, kept])

    @cached_property
    def _payments(self) -> tuple[Graph, Ints, Ints, Floats, Ints, Ints]:
        position = {name: i for i, name in enumerate(self.model.ledger.accounts)}
        receivers, payers, bases, price, quantity = zip(*self.model.ledger, strict=True)
        distinct = {id(factor): factor for factor in (*price, *quantity)}
        output = {key: i for i, key in enumerate(distinct)}
        return (
            self.model.graph_of(list(distinct.values())),
            _looked_up(position, receivers),
            _looked_up(position, payers),
            np.array(bases),
            _looked_up(output, map(id, price)),
            _looked_up(output, map(id, quantity)),
        )


def _looked_up(numbers: Mapping[str, int] | Mapping[int, int], keys: Iterable[object]) -> Ints:
    return np.fromiter(map(numbers.__getitem__, keys), dtype=np.intp)  # type: ignore[arg-type]


def calibrate(
    economy: Economy,
    settings: ModelSettings,
    places: Mapping[str, Place],
    new_owners: set[tuple[str, str]],
    own_blocks: Sequence[Block] = (),
) -> Calibrated:
    """`places` says where each setting was typed, for errors."""
    with without_garbage_collection():
        m = Model(economy, settings, places)
        jobless = write_equations(m, new_owners)
        for block in own_blocks:
            block(m)
        system = m.translate()
        formulas: list[Expression] = []
        spans = {}
        for name, outcome in m.outcomes.items():
            first = len(formulas)
            formulas += outcome.values + (outcome.weights or [])
            spans[name] = slice(first, len(formulas))
        bounds = m.graph_of([value for bound in m.bounds for value in bound.values.values()])
        reports = m.graph_of(formulas)
    closure = Closure(system, m.swaps)
    # With an equation for each unknown, the fault is economic, and is better told as that.
    if closure.unclaimed or closure.equation_count != closure.size:
        diagnosis.require_square(closure)
    base = Problem(closure, system.start, np.zeros(0))
    unknowns = closure.unknowns(system.start, base.goals)
    _require_base_solved(base, unknowns)
    _require_determined(base, unknowns, places)
    diagnosis.require_square(closure)
    return Calibrated(m, system, closure, jobless.base, reports, spans, bounds)


def _require_base_solved(base: Problem, unknowns: Floats) -> None:
    """Otherwise the baseline would drift from the data, and nothing would say so."""
    if wrong := diagnosis.worst_equations(base, unknowns, tolerance=BASE_TOLERANCE):
        raise InputError.at(
            Place(),
            f"The base year is not reproduced, since these equations do not hold in it: "
            f"{'; '.join(wrong)}. An equation of your own must hold when every variable has its "
            "start value.",
        )


def _require_determined(base: Problem, unknowns: Floats, places: Mapping[str, Place]) -> None:
    loose = diagnosis.undetermined(base, unknowns)
    if loose:
        raise InputError.at(
            places.get("elasticity.value_added", places.get("closure.capital", Place())),
            f"these settings leave {listing(loose)} undetermined. A factor's price is undetermined "
            "where it is fixed and nothing can take its place: raise elasticity.value_added above "
            "0, or make the factor mobile (closure.capital, closure.labour, closure.land). Other "
            "causes are elasticities of 0 in trade or output_pooling, and fixed real wages for "
            "every factor.",
        )
