"""An economy's list of persons with its poverty lines, and all that is measured on it in a year."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgemig.analysis.distribution.bands import from_bands
from cgemig.analysis.distribution.lines import on_lines
from cgemig.analysis.distribution.measures import gini_of, means_by_rank, poverty_of
from cgemig.analysis.distribution.persons import Growth, Households, Persons
from cgemig.analysis.distribution.surveyed import from_percentiles, from_survey
from cgemig.analysis.outline import Outline
from cgemig.core.arrays import Floats, Ints, ratio, sum_by
from cgemig.core.distribution import PovertyLine, Survey
from cgemig.core.economy import ALL, Economy

USUAL_POOR_SHARE = 0.4
VENTILES = 20  # an incidence curve has this many points; two make a decile


@dataclass(frozen=True, eq=False)
class Ranking:
    """The persons of one year, in order of their spending."""

    order: Ints
    weights: Floats
    spending: Floats

    def means(self, spending: Floats | None = None) -> Floats:
        """The mean of each ventile's spending, or of what the same persons spend in another run."""
        theirs = self.spending if spending is None else spending[self.order]
        return means_by_rank(self.weights, self.spending, theirs, VENTILES)


@dataclass(frozen=True, eq=False)
class Measured:
    """One year's figures. The first column is the nation's, and the others are the regions'; the
    Gini index goes on to the report's areas. Poverty has a row for each line."""

    people: Floats
    headcount: Floats
    gap: Floats
    gini: Floats
    spending: Floats  # of each person
    ranking: Ranking


@dataclass(frozen=True, eq=False)
class Population:
    """`lines` has the headline first, as `all`. `region` has each account's place in `regions`, and
    `areas` are the sets of several regions by which a report goes."""

    persons: Persons
    lines: Mapping[str, float]
    regions: tuple[str, ...]
    region: Ints
    areas: Mapping[str, frozenset[str]]

    @classmethod
    def of(
        cls,
        economy: Economy,
        households: Households,
        survey: Survey | None,
        poverty_line: float,
        overlap: float,
    ) -> "Population":
        """The list comes from the survey, or else the percentiles, or else the bands.

        The headline is `poverty_line`, or else the data's first line. Failing both, it has as many
        under it as the group `poor` holds.
        """
        outline = Outline(economy)
        is_poor = np.isin(households.names, list(outline.poor or ()))
        if survey:
            persons = from_survey(survey, economy, households, overlap)
        elif economy.percentiles:
            persons = from_percentiles(economy.percentiles, households, overlap)
        else:
            persons = from_bands(economy, households, is_poor, overlap)
        lines = list(economy.poverty_lines)
        if poverty_line or not lines:
            share = households.people[is_poor].sum() / households.people.sum() or USUAL_POOR_SHARE
            lines.insert(0, PovertyLine(ALL, poverty_line or None, None if poverty_line else share))
        regions = tuple(dict.fromkeys(households.regions))
        region = np.array([regions.index(name) for name in households.regions])
        persons, amounts = on_lines(persons, lines, region)
        named = {line.name: amount for line, amount in zip(lines, amounts, strict=True)}
        areas = {area.name: area.members for area in outline.areas if len(area.members) > 1}
        return cls(persons, {ALL: amounts[0], **named}, regions, region, areas)

    def measured(self, growth: Growth) -> Measured:
        weights, spending = self.persons.weights(growth), self.persons.spending(growth)

        def by_region(values: Floats) -> Floats:
            sums = sum_by(self._home, values, len(self.regions))
            return np.append(sums.sum(), sums)

        people = by_region(weights)
        at_line = {
            line: [by_region(weights * v) for v in poverty_of(spending / line, self.persons.step)]
            for line in set(self.lines.values())
        }
        poverty = ratio(np.array([at_line[line] for line in self.lines.values()]), people)
        orders = [members[spending[members].argsort()] for members in self._residents]
        whole, *areas = (
            _merged([orders[r] for r in regions], spending) for regions in self._regions_of_areas
        )
        ranking = Ranking(whole, weights[whole], spending[whole])
        spent = weights * spending
        gini = [gini_of(ranking.weights, ranking.weights * ranking.spending)]
        gini += [gini_of(weights[o], spent[o]) if o.size else np.nan for o in (*orders, *areas)]
        return Measured(people, poverty[:, 0], poverty[:, 1], np.array(gini), spending, ranking)

    @cached_property
    def _home(self) -> Ints:
        return self.region[self.persons.account]

    @cached_property
    def _residents(self) -> list[Ints]:
        sizes = np.bincount(self._home, minlength=len(self.regions))
        return np.split(self._home.argsort(kind="stable"), np.cumsum(sizes)[:-1])

    @cached_property
    def _regions_of_areas(self) -> list[Ints]:
        """The nation comes first."""
        sets = (self.regions, *self.areas.values())
        return [np.flatnonzero(np.isin(self.regions, list(members))) for members in sets]


def _merged(orders: list[Ints], spending: Floats) -> Ints:
    """A stable sort is quick on parts that are in order already."""
    together = np.concatenate([np.empty(0, np.intp), *orders])
    return np.asarray(together[spending[together].argsort(kind="stable")])
