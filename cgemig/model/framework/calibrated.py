"""A model that is ready to solve. From here on only numbers are passed."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.core.errors import listing
from cgemig.core.sam import Sam
from cgemig.model.framework.model import Bound, Model
from cgemig.solver import Closure, Expression
from cgemig.solver.graph import Graph


class Calibrated:
    """Nothing in it changes during a run, so many runs can share one.

    A year's `values` are one array: its unknowns, its parameters and its stocks. Each graph here is
    a function of that array.
    """

    def __init__(self, m: Model) -> None:
        m.ledger.close()
        self.model, self.economy = m, m.economy
        self.parameters, self.outcomes = m.parameters, m.outcomes
        reported = {name: o.values + (o.weights or []) for name, o in m.outcomes.items()}
        driven = {name: p.follows for name, p in m.parameters.items() if p.follows is not None}
        parts = [
            m.residuals,
            list(chain(*reported.values())),
            *map(_formulas, (m.stocks.values(), driven.values(), m.from_baseline.values())),
            *(_formulas(bound.values for bound in bounds) for bounds in (m.bounds, m.step_bounds)),
        ]
        whole = m.graph_of(list(chain(*parts)))  # what the parts share is translated once
        graphs = map(whole.only, _spans(parts))
        self.system = m.translate(next(graphs))
        self.reports, self.step, self.drivers, self.for_scenarios = (next(graphs) for _ in range(4))
        self._bounds, self._step_bounds = graphs
        self.spans = dict(zip(reported, _spans(reported.values()), strict=True))
        self.stock_leaves = self.leaves(m.stocks)  # where the outputs of `step` go the next year
        self.driven_leaves = self.leaves(driven)
        self.baseline_leaves = self.leaves(m.from_baseline)
        self.closure = Closure(self.system, m.swaps)
        self._formula_graphs: dict[str, Graph] = {}

    def leaves(self, names: Iterable[str]) -> Ints:
        """These are the places of some blocks' variables among a year's values."""
        spans = [self.model.blocks[name].leaves for name in names]
        return np.array(np.r_[(slice(0, 0), *spans)], dtype=np.intp)

    def read(self, name: str, values: Floats) -> Floats:
        """This gives a variable or a formula in each of its cells."""
        if name in self.model.blocks:
            return values[..., self.model.blocks[name].leaves]
        if name not in self._formula_graphs:
            self._formula_graphs[name] = self.model.graph_of(list(self.model[name].values()))
        return self._formula_graphs[name].evaluate(values)

    def next_year(self, values: Floats) -> Floats:
        """The next year starts from the base values, with the stocks that this year leaves."""
        following = self.system.start.copy()
        following[self.stock_leaves] = self.step.evaluate(values)
        return following

    def objection(self, values: Floats) -> str:
        """This names what is negative and must not be, where the equations alone allow it."""
        return _broken(self.model.bounds, self._bounds.evaluate(values) > -1e-12)

    def objection_to_step(self, values: Floats) -> str:
        return _broken(self.model.step_bounds, self._step_bounds.evaluate(values) > 0)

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
        receivers, payers, bases, price, quantity, _ = zip(*self.model.ledger, strict=True)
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


def _formulas(blocks: Iterable[Mapping[object, Expression]]) -> list[Expression]:
    return [formula for block in blocks for formula in block.values()]


def _spans(parts: Iterable[Sequence[object]]) -> list[slice]:
    ends = list(accumulate(map(len, parts), initial=0))
    return list(map(slice, ends, ends[1:]))


def _broken(bounds: Sequence[Bound], holds: np.ndarray) -> str:
    if not holds.all():
        keys = [list(bound.values) for bound in bounds]
        for bound, own, span in zip(bounds, keys, _spans(keys), strict=True):
            if broken := [own[i] for i in np.flatnonzero(~holds[span])]:
                names = (" of ".join(key) if isinstance(key, tuple) else key for key in broken)
                return bound.fault.format(listing(names))
    return ""


def _looked_up(numbers: Mapping[str, int] | Mapping[int, int], keys: Iterable[object]) -> Ints:
    return np.fromiter(map(numbers.__getitem__, keys), dtype=np.intp)  # type: ignore[arg-type]
