"""Poverty, the Gini index or a decile's welfare, as something that a target or a choice aims at.

A solver needs slopes, which a count of records and a ranking lack. So each measure also has a
formula: the same arithmetic on a smooth list, with everyone's rank held as in some year.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgemig.analysis.distribution.measures import gini_of, means_by_rank, poverty_of, rank_spans
from cgemig.core.arrays import Flags, Floats
from cgemig.core.distribution import DECILES, items_in
from cgemig.core.economy import ALL
from cgemig.core.errors import unknown
from cgemig.core.scenario import Row
from cgemig.model.framework.ledger import total
from cgemig.solver import Expression
from cgemig.study.distribution.indicators import Distribution
from cgemig.study.rows.context import Context
from cgemig.workbooks.scenario.words import DECILE_WELFARE, GINI, POVERTY_GAP, POVERTY_HEADCOUNT

GINI_GROUPS = 100  # of equal size, within which a formula leaves inequality as it is
FAR_ABOVE = 50  # times the line; such a person's part in a formula is nothing, and may overflow


@dataclass(frozen=True, eq=False)
class Measure:
    """The indicator `name`, for one line or some deciles, among the flagged household accounts."""

    distribution: Distribution
    name: str
    items: tuple[str, ...]
    households: Flags

    @property
    def key(self) -> tuple[object, ...]:
        return self.name, self.items, self.households.tobytes(), self.distribution.key

    @property
    def goes_by_rank(self) -> bool:
        return self.name in (GINI.name, DECILE_WELFARE.name)

    @cached_property
    def grain(self) -> float:
        """A headcount of a survey moves by whole records, and cannot come nearer than this."""
        persons = self.distribution.population.persons
        if persons.step or self.name != POVERTY_HEADCOUNT.name:
            return 0.0
        chosen = self.households[persons.account]
        _, alike = np.unique(persons.level[chosen], return_inverse=True)
        people = np.bincount(alike, persons.people[chosen])
        return float(100 * people.max() / people.sum())

    def value(self, values: Floats, baseline: Floats) -> float:
        """The figure that results.csv has, from a year's values and those of its baseline."""
        persons, growth = self.distribution.population.persons, self.distribution.growth
        chosen, ours = self.households[persons.account], growth.at(values)
        weights, spending = persons.weights(ours)[chosen], persons.spending(ours)[chosen]
        if self.name == GINI.name:
            order = spending.argsort()
            return float(gini_of(weights[order], (weights * spending)[order]))
        if self.name == DECILE_WELFARE.name:
            theirs = growth.at(baseline)
            ranked_by = persons.spending(theirs)
            order = ranked_by.argsort()
            ranked = persons.weights(theirs)[order], ranked_by[order], spending[order]
            return float(means_by_rank(*ranked, len(DECILES))[np.isin(DECILES, self.items)].mean())
        return float(weights @ self._poverty(spending, persons.step) / weights.sum())

    def formula(self, ranked_at: Floats) -> Expression:
        """The measure as a formula, with persons ranked as they are at these values."""
        persons, growth = self.distribution.smoothed, self.distribution.growth
        chosen, then = self.households[persons.account], growth.at(ranked_at)
        weights, spending = (each[chosen] for each in self.distribution.as_formulas)
        their_weights, their_spending = (
            persons.weights(then)[chosen],
            persons.spending(then)[chosen],
        )
        low, high = rank_spans(their_weights, their_spending)
        if self.name == GINI.name:
            group = np.floor(GINI_GROUPS * (low + high) / 2)
            groups, spent = [group == number for number in np.unique(group)], weights * spending
            people, spent = (
                np.fromiter((total(v[g]) for g in groups), object) for v in (weights, spent)
            )
            return gini_of(people, spent)
        if self.name == DECILE_WELFARE.name:
            starts = np.array([DECILES.index(item) for item in self.items])[:, None] / len(DECILES)
            inside = (np.minimum(high, starts + 1 / len(DECILES)) - np.maximum(low, starts)).clip(0)
            shares = their_weights * inside.sum(axis=0) / np.maximum(high - low, 1e-300)
            return total((shares / shares.sum())[shares > 0] * spending[shares > 0])
        near = their_spending < FAR_ABOVE * self._line
        return total(weights[near] * self._poverty(spending[near], persons.step)) / total(weights)

    @property
    def _line(self) -> float:
        return self.distribution.population.lines[self.items[0]]

    def _poverty(self, spending: Floats, step: float) -> Floats:
        headcount, gap = poverty_of(spending / self._line, step)
        return np.asarray(gap if self.name == POVERTY_GAP.name else headcount)


def measure_of(name: str, row: Row, context: Context) -> Measure | None:
    """A row's `where` names households, and a line or deciles: "region=north, line=food"."""
    economy, problems = context.study.economy, context.problems
    if not (economy.persons and economy.has_spread):
        problems.add(
            row.place("outcome"),
            f"{name} needs the spread of spending within households, or it moves only in jumps. "
            "Add the sheet Population to the data workbook, and Survey, Percentiles or Bands.",
        )
        return None
    is_by_decile, faults = name == DECILE_WELFARE.name, len(problems.found)
    lines = () if name == GINI.name else [line.name for line in economy.poverty_lines]
    valid = {item.casefold(): item for item in (DECILES if is_by_decile else (ALL, *lines))}
    typed, where = items_in(row.where, valid.keys() - {ALL})
    for word in typed:
        if word.casefold() not in valid:
            kind = "decile" if is_by_decile else f"line for {name}"
            problems.add(row.place("where"), unknown(kind, word, valid.values()))
    if is_by_decile and where.casefold() not in ("", ALL):
        problems.add(row.place("where"), "deciles are the nation's. Write one such as decile=1.")
    elif len(typed) > 1 and not is_by_decile:
        problems.add(row.place("where"), "name one line. Each needs a row of its own.")
    if len(problems.found) > faults:
        return None
    items = tuple(dict.fromkeys(valid[word.casefold()] for word in typed))
    cells = context.cells(row, "where", where, context.calibrated.outcomes["welfare"].cells, name)
    if cells is None:
        return None
    return Measure(
        context.distribution, name, items or (DECILES if is_by_decile else (ALL,)), cells
    )
