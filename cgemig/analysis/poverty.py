"""Poverty and inequality, measured on the list of persons. Reports and choices both use this."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cgemig.analysis.outline import Outline
from cgemig.analysis.persons import SHARPNESS, STEP, Persons, part_below, persons_of
from cgemig.analysis.results import Results
from cgemig.core.arrays import Floats, ratio
from cgemig.core.runs import Run

USUAL_POOR_SHARE = 0.4
Groups = Iterable[Iterable[str] | None]  # of household accounts; None is all of them


@dataclass(frozen=True, eq=False)
class Poverty:
    """`line` is spending per head. Each measure has a row for each group, and a column a year."""

    persons: Persons
    line: float

    @classmethod
    @lru_cache(maxsize=2)  # a report asks for its headlines, its brief and its tables in turn
    def of(cls, results: Results) -> "Poverty":
        """The line is the user's, or else has as many under it in the base year as the group `poor`
        holds."""
        run, poor, settings = results.baseline, Outline(results.economy).poor, results.settings
        persons = persons_of(results.economy, run, poor, settings.poverty_overlap)
        if settings.poverty_line:
            return cls(persons, settings.poverty_line)
        weights = persons.weights(run)[0]
        share = (
            weights[persons.members_of(poor)].sum() / weights.sum() if poor else USUAL_POOR_SHARE
        )
        return cls(
            persons, _line_under(share, weights, persons.spending(run)[0], persons.is_smooth)
        )

    def counted(self, over_line: Any) -> Any:
        """This part of a person counts as poor."""
        return part_below(over_line) if self.persons.is_smooth else over_line < 1 - 1e-9

    def shortfall(self, over_line: Any) -> Any:
        """A person falls short by this part of the line; the non-poor do by none."""
        return self.counted(over_line) * (1 - over_line)

    def headcount(self, run: Run, groups: Groups = (None,)) -> Floats:
        """This per cent of people are under the line."""
        return self._mean(run, groups, self.counted(self.persons.spending(run) / self.line))

    def gap(self, run: Run, groups: Groups = (None,)) -> Floats:
        """The gap is the mean shortfall, in per cent of the line."""
        return self._mean(run, groups, self.shortfall(self.persons.spending(run) / self.line))

    def gini(self, run: Run, groups: Groups = (None,)) -> Floats:
        """The index runs from 0 to 100. Only the first and the last year have a column."""
        ends = self.persons.weights(run)[[0, -1]], self.persons.spending(run)[[0, -1]]
        members = map(self.persons.members_of, groups)
        return np.array([[_gini(w[m], s[m]) for w, s in zip(*ends, strict=True)] for m in members])

    def _mean(self, run: Run, groups: Groups, values: Floats) -> Floats:
        members = np.array([self.persons.members_of(group) for group in groups])
        weights = self.persons.weights(run)
        return 100 * ratio(members @ (weights * values).T, members @ weights.T, np.nan)


def _gini(weights: Floats, spending: Floats) -> float:
    order = spending.argsort()
    shares, spending = weights[order] / weights.sum(), spending[order]
    ranks = np.cumsum(shares) - shares / 2
    return float(100 * (shares * spending) @ (2 * ranks - 1) / (shares @ spending))


def _line_under(share: float, weights: Floats, spending: Floats, is_smooth: bool) -> float:
    """This share of people is under the line. Between whole accounts, it lies midway."""
    order = spending.argsort()
    shares, spending = weights[order] / weights.sum(), spending[order]
    steps = np.column_stack([np.cumsum(shares) - shares, np.cumsum(shares)]).ravel()
    line = float(np.interp([share - 1e-12, share + 1e-12], steps, np.repeat(spending, 2)).mean())
    for _ in range(6 if is_smooth and share < 1 else 0):  # Newton's method, from within a STEP
        below = part_below(spending / line)
        slope = SHARPNESS * shares @ (below * (1 - below))
        line *= float(np.exp(np.clip((share - shares @ below) / slope, -STEP, STEP)))
    return line
