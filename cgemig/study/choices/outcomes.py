"""An objective or a limit as a sum of the model's formulas, which has an exact derivative."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cgemig.analysis.appraisal import discounts, present_step
from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError
from cgemig.core.optimum import Objective
from cgemig.core.scenario import Limit
from cgemig.study.choices.aims import AGAINST_A_BASELINE, Aim, Watched
from cgemig.study.distribution.measure import Measure
from cgemig.study.results.series import unit_of
from cgemig.study.results.valuation import Valuation
from cgemig.study.study import Study
from cgemig.study.years.sums import Sum, Sums
from cgemig.workbooks.scenario.words import DISTRIBUTION, OWN_OUTCOMES, WHOLE_RUN

NEAR_ENOUGH = 1e-3  # of a policy's effect on poverty or inequality


@dataclass(frozen=True, eq=False)
class Reading:
    """A figure is its `terms` over all years, plus `offset`."""

    terms: Sum
    offset: float


@dataclass(frozen=True, eq=False)
class Bound:
    """A limit holds in one year, or over the whole run."""

    limit: Limit
    year: int | None
    reading: Reading


class Outcomes:
    """The valuation's baseline is the one to compare with, or else the path with nothing chosen."""

    def __init__(self, study: Study, valuation: Valuation) -> None:
        self.study, self.valuation, self.formulas = study, valuation, valuation.formulas
        self._years = study.last_year - study.economy.base_year + 1
        present = present_step(study.settings.present_year, study.economy.base_year, self._years)
        self._factors = discounts(self._years, study.settings.discount_rate, present)
        self._of_measures: dict[Measure, Sum] = {}
        self._corrections: dict[Measure, Floats] = {}  # by year; see `corrected`

    def objective(self, aim: Aim) -> tuple[Objective, Reading]:
        """Its value is measured from the baseline's."""
        name, where = aim.outcome.name, aim.outcome.where
        terms, label = self._terms(aim.outcome), name.replace("_", " ").replace("gdp", "GDP")
        label += f" ({where})" if where else ""
        counted = self._factors if aim.step is None else np.eye(self._years)[aim.step]
        if aim.step is not None:
            terms = terms.times(np.eye(self._years)[aim.step])
            label += f" in {self.study.economy.base_year + aim.step}"
        elif name not in WHOLE_RUN:
            terms = terms.times(self._factors)
            label = f"the present value of {label}" if self._years > 1 else label
        declared = (OWN_OUTCOMES | DISTRIBUTION).get(name) or self.valuation.outcomes[name].declared
        unit = unit_of(declared, self.study.economy).replace("%", "points")
        objective = Objective(name, label, unit, aim.is_minimised)
        correction = counted @ self._correction(aim.outcome)
        return objective, Reading(terms, correction - self._in_baseline(terms).sum())

    def bounds(self, limit: Limit, outcome: Watched, first_choice: int) -> list[Bound]:
        """With no `from`, a limit holds from the year of the first choice."""
        terms, base_year = self._terms(outcome), self.study.economy.base_year
        terms = Sum(terms.formulas, terms.weights / outcome.repricing)
        theirs = self._in_baseline(terms)
        if outcome.name in WHOLE_RUN:
            return [Bound(limit, None, Reading(terms, -theirs.sum()))]
        last = min((limit.end or self.study.last_year) - base_year, self._years - 1)
        first = min(limit.start - base_year if limit.start else first_choice, last)
        found = []
        for step in range(first, last + 1):
            if limit.is_relative and not theirs[step]:
                fault = f"the baseline's {limit.outcome} is zero in {base_year + step}. Use level."
                raise InputError.at(limit.place("measure"), fault)
            factor, offset = 1.0, -theirs[step]
            if limit.measure == "level" and outcome.name not in AGAINST_A_BASELINE:
                offset = 0.0
            elif limit.measure == "percent_from_baseline":
                factor, offset = 100 / theirs[step], -100.0
            elif limit.measure == "ratio_to_baseline":
                factor, offset = (100 if limit.is_percent else 1) / theirs[step], 0.0
            offset += factor * self._correction(outcome)[step] / outcome.repricing
            in_year = terms.times(factor * np.eye(self._years)[step])
            found.append(Bound(limit, base_year + step, Reading(in_year, offset)))
        return found

    def corrected(self, years: Sequence[Floats]) -> bool:
        """A measure's formula strays from the report's figure as a policy changes ranks. It is
        corrected to equal that on this path, and the result is whether that changed anything."""
        baseline, has_changed = self.valuation.baseline.years, False
        for measure, terms in self._of_measures.items():
            reported = np.array(
                [measure.value(*both) for both in zip(years, baseline, strict=True)]
            )
            miss = reported - Sums(self.formulas, [terms]).by_year(years)[:, 0]
            effect = np.abs(reported - self._in_baseline(terms)).max()
            change = np.abs(miss - self._corrections.get(measure, 0.0)).max()
            has_changed |= change > max(measure.grain, NEAR_ENOUGH * effect, 1e-9)
            self._corrections[measure] = miss
        return has_changed

    def _correction(self, outcome: Watched) -> Floats:
        found = self._corrections.get(outcome.measure) if outcome.measure else None
        return np.zeros(self._years) if found is None else found[: self._years]

    def _in_baseline(self, terms: Sum) -> Floats:
        return Sums(self.formulas, [terms]).by_year(self.valuation.baseline.years)[:, 0]

    def _terms(self, outcome: Watched) -> Sum:
        """An outcome of the whole run is discounted already. Any other has each year's value."""
        valuation, name, cells = self.valuation, outcome.name, outcome.cells
        if name == "present_cost":
            return valuation.cost().times(self._factors)
        if name == "net_benefit" and outcome.where:
            return valuation.equivalent_variation(cells, is_weighted=True).times(self._factors)
        if name == "net_benefit":
            return valuation.net_benefit(self._factors)
        if name == "equivalent_variation":
            return valuation.equivalent_variation(cells)
        if outcome.measure:
            if outcome.measure not in self._of_measures:
                self._of_measures[outcome.measure] = self._of_distribution(outcome.measure)
            return self._of_measures[outcome.measure]
        formula = self.formulas.aimed_at(valuation.outcomes[name], cells)
        return Sum([formula], np.ones((len(valuation.baseline.years), 1)))

    def _of_distribution(self, measure: Measure) -> Sum:
        """Each year's formula ranks persons as the baseline does, and there equals the report."""
        years = self.valuation.baseline.years
        if measure.goes_by_rank:
            terms = Sum([measure.formula(values) for values in years], np.eye(len(years)))
        else:
            terms = Sum([measure.formula(years[0])], np.ones((len(years), 1)))
        reported = np.array([measure.value(values, values) for values in years])
        return Sum.of([terms, Sum([1.0], (reported - self._in_baseline(terms))[:, None])])
