"""An objective or a limit as a sum of the model's formulas, which has an exact derivative."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgemig.analysis.appraisal import discounts, present_step
from cgemig.analysis.poverty import Poverty
from cgemig.analysis.results import Results
from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import InputError
from cgemig.core.optimum import Objective
from cgemig.core.scenario import Limit
from cgemig.model.framework.ledger import total
from cgemig.solver import Expression
from cgemig.study.choices.aims import AGAINST_A_BASELINE, Aim, Watched
from cgemig.study.series import run_of, unit_of
from cgemig.study.study import Study
from cgemig.study.sums import Sum, Sums
from cgemig.study.valuation import Valuation
from cgemig.workbooks.scenario.words import OWN_OUTCOMES, WHOLE_RUN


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

    def objective(self, aim: Aim) -> tuple[Objective, Reading]:
        """Its value is measured from the baseline's."""
        name, where = aim.outcome.name, aim.outcome.where
        terms, label = self._terms(aim.outcome), name.replace("_", " ").replace("gdp", "GDP")
        label += f" ({where})" if where else ""
        if aim.step is not None:
            terms = terms.times(np.eye(self._years)[aim.step])
            label += f" in {self.study.economy.base_year + aim.step}"
        elif name not in WHOLE_RUN:
            terms = terms.times(self._factors)
            label = f"the present value of {label}" if self._years > 1 else label
        declared = OWN_OUTCOMES.get(name) or self.valuation.outcomes[name].declared
        unit = unit_of(declared, self.study.economy).replace("%", "points")
        objective = Objective(name, label, unit, aim.is_minimised)
        return objective, Reading(terms, -self._in_baseline(terms).sum())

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
            in_year = terms.times(factor * np.eye(self._years)[step])
            found.append(Bound(limit, base_year + step, Reading(in_year, offset)))
        return found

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
        if name in OWN_OUTCOMES:
            formula = self._poverty(name, cells)
        else:
            formula = self.formulas.aimed_at(valuation.outcomes[name], cells)
        return Sum([formula], np.ones((len(valuation.baseline.years), 1)))

    def _poverty(self, name: str, chosen: Flags) -> Expression:
        """This is the report's measure, as a formula of each household's welfare and people."""
        poverty, persons = self._in_base_year, self._in_base_year.persons
        welfare, people = self.formulas.result("welfare"), self.formulas.result("population")
        measure = poverty.counted if name == "poverty_headcount" else poverty.shortfall
        households, poor = {i: persons.households[i] for i in np.flatnonzero(chosen)}, []
        for i, h in households.items():
            own, over_line = persons.account == i, welfare[h] / poverty.line
            members = zip(persons.share[own].tolist(), persons.relative[own].tolist(), strict=True)
            poor.append(people[h] * total(part * measure(x * over_line) for part, x in members))
        return 100 * total(poor) / total(people[h] for h in households.values())

    @cached_property
    def _in_base_year(self) -> Poverty:
        study, valuation = self.study, self.valuation
        base = run_of("", valuation.calibrated, valuation.baseline, 1, ())
        return Poverty.of(Results(base, base, study.economy, study.settings))
