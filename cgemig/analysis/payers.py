"""Who pays for a scenario: the taxes that move, the spending that gives way, and lenders."""

from dataclasses import dataclass

import numpy as np

from cgemig.analysis.costs import holds_its_debt, in_real_terms, seen
from cgemig.analysis.results import Results
from cgemig.core.decimals import SLIGHT
from cgemig.core.scenario import Target
from cgemig.model.framework.declared import Unit

FISCAL_RULE = "fiscal_rule"


@dataclass(frozen=True)
class RateChange:
    """A tax's rate is furthest from the baseline's in this `year`. `where` selects who pays it."""

    tax: str
    where: str
    points: float
    year: int


@dataclass(frozen=True)
class Diversion:
    """A target moves this spending away from those whom `paid_by` selects."""

    spending: str
    paid_by: str


@dataclass(frozen=True)
class Payers:
    """`borrowed` is real money at the end, over the baseline's. It is the public debt where the
    model keeps one, and else the sum of the deficits. `closure_taxes` selects those whose direct
    tax holds government savings, and is None where none does."""

    rates: tuple[RateChange, ...]
    diversions: tuple[Diversion, ...]
    closure_taxes: str | None
    borrowed: float

    @classmethod
    def of(cls, results: Results) -> "Payers":
        settings = results.settings
        targets = [row for row in results.changes if isinstance(row, Target)]
        diversions = (
            Diversion(target.instrument, settings.paid_by or target.paid_by)
            for target in targets
            if target.paid_by
        )
        return cls(
            _rate_changes(results, targets),
            tuple(dict.fromkeys(diversions)),
            None if settings.government == "savings_adjust" else settings.taxpayers,
            _borrowed(results),
        )


def _rate_changes(results: Results, targets: list[Target]) -> tuple[RateChange, ...]:
    """These are the rates that are solved for: a target's instrument, and the fiscal rule."""
    solved = {"fiscal_rule_points": (FISCAL_RULE, results.settings.taxpayers)}
    for target in targets:
        parameter = results.parameters[target.instrument]
        if parameter.revenue and parameter.declared.unit == Unit.RATE:
            solved[f"instrument.{target.instrument}"] = target.instrument, target.instrument_where
    found = []
    for name, (tax, where) in solved.items():
        if name in results.scenario.series:
            moves = results.scenario.series[name].values - results.baseline.series[name].values
            step, cell = np.unravel_index(np.abs(moves).argmax(), moves.shape)
            year = results.scenario.years[step]
            found.append(RateChange(tax, where, float(moves[step, cell]), year))
    return tuple(change for change in found if abs(change.points) >= SLIGHT)


def _borrowed(results: Results) -> float:
    if "public_debt" not in results.scenario.series:
        return seen(results, -in_real_terms(results, "budget_balance").difference.sum())
    if holds_its_debt(results):
        return 0.0
    return seen(results, in_real_terms(results, "public_debt").difference[-1])
